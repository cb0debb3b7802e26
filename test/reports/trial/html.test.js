import assert from 'node:assert/strict';
import path from 'node:path';
import { trialHtml } from '../../../src/reports/trial/html.js';
import { clang, fixture, trialIn } from '../../fixes/trials/support.js';
import { folderWith } from '../../support/cli.js';

describe('the page of a trial', () => {
  it('keeps the source, its name and its flags as text', async () => {
    const source = fixture('trip-count.c').replace('i++)', 'i++) // <img src=x>');
    const folder = folderWith({ '<img>.c': source });
    const trial = await trialIn(folder, '<img>.c:4', [...clang, '-DA="><img>"'], ['local-bound']);
    const html = trialHtml(trial, path.basename);
    assert.doesNotMatch(html, /<img/);
    assert.match(html, /<div class="added">\+ for .*i_end.* \/\/ &#60;img src=x&#62;<\/div>/);
    assert.match(html, /data-action="apply" data-index="0"/);
  });

  it('has no Apply button for a candidate whose promise a run broke', async () => {
    const folder = folderWith({ 'a.c': fixture('trip-count.c') });
    const trial = await trialIn(folder, 'a.c:4', clang, ['local-bound']);
    trial.candidates[0].verification = { result: 'broken', text: '`g->n` has changed.' };
    const html = trialHtml(trial, path.basename);
    assert.match(html, /<dt>Broken<\/dt><dd class="bad"><code>g-&#62;n<\/code> has changed/);
    assert.doesNotMatch(html, /data-action="apply"/);
  });
});
