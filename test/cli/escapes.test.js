import assert from 'node:assert/strict';
import { faros, folderWith } from '../support/cli.js';

const steersOutput = /[^\P{Cc}\t\n]|^[ \t]*::\w+.*::|##\[error\]/mu;

describe('text that would steer a terminal or a CI runner', () => {
  const names = ['::error::first', 'a\x1b[2J\n::error::second', 'b ##[error]third'];
  const tests = names.map((name) => ({
    name: `suite :: ${name}.test`,
    code: 'PASS',
    metrics: { exec_time: 1 },
  }));

  for (const format of ['text', 'markdown', 'csv']) {
    it(`does not reach the ${format} of --lit`, () => {
      const cwd = folderWith({ 'a.json': JSON.stringify({ tests }) });
      const { stdout } = faros(['--lit', 'a.json', '--format', format], { cwd });
      assert.match(stdout, /first[^]*second|second[^]*first/);
      assert.doesNotMatch(stdout, steersOutput);
    });
  }

  it('does not reach the Markdown of diff', () => {
    const at = 'DebugLoc: { File: a.c, Line: 1, Column: 1 }\nFunction: f';
    const one = (tag, name, text) =>
      `--- !${tag}\nPass: loop-vectorize\nName: ${name}\n${at}\nArgs:\n  - String: ${text}\n...\n`;
    const cwd = folderWith({
      'a/a.opt.yaml': one('Passed', 'Vectorized', 'done'),
      'b/a.opt.yaml':
        one('Analysis', 'Unheard', '"why\\e[2J"') + one('Missed', 'MissedDetails', 'no'),
    });
    const { stdout } = faros(['diff', 'a', 'b', '--format', 'markdown'], { cwd });
    assert.match(stdout, /lost.*why/);
    assert.doesNotMatch(stdout, steersOutput);
  });
});
