import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { root } from '../support/cli.js';
import { fixtures } from './stored.js';
import { commandSurface, manifestSurface } from './surface.js';

/** GitHub let this id of a SARIF run override the workflow's category, so it was a wrong result. */
const corrected = /sarif: \.runs\[\]\.automationDetails/;

function assertKeeps(list, today) {
  const released = readFileSync(path.join(fixtures, list), 'utf8').trimEnd().split('\n');
  assert.ok(released.length > 100);
  const broken = released.filter((line) => !today.includes(line) && !corrected.test(line));
  assert.deepEqual(broken, []);
}

describe('all that the release offered still holds', () => {
  it('for commands, flags, exit codes, JSON fields and CSV columns', function () {
    this.timeout(240_000);
    assertKeeps('command.txt', commandSurface(root));
  });

  it("for the editor's commands, views, colours, settings and tasks, and for config keys", () => {
    assertKeeps('manifest.txt', manifestSurface(root));
  });
});
