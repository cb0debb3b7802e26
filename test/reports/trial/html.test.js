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
});
