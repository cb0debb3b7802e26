import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { linkSync, lstatSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { writeResult, streamResult } from '../../src/cli/output.js';
import { farosPath, folderWith } from '../support/cli.js';

const remarks = Array.from(
  { length: 200 },
  (_, index) => `--- !Passed\nPass: inline\nName: Inlined\nFunction: f${index}\n...\n`,
).join('');

function workplace() {
  const cwd = folderWith({ 'a.opt.yaml': remarks, old: 'good\n', 'a.c': 'int main() {}\n' });
  const at = (name) => path.join(cwd, name);
  const env = { ...process.env, NODE: process.execPath, FAROS: farosPath };
  const sh = (line) =>
    spawnSync('sh', ['-c', `faros() { "$NODE" "$FAROS" "$@"; }; ${line}`], {
      cwd,
      env,
      encoding: 'utf8',
    });
  return { cwd, at, sh, read: (name) => readFileSync(at(name), 'utf8') };
}

// Like a full disk, a limit on file size lets a write succeed in part.
describe('on a full disk', () => {
  it('-o leaves the old file, also one with two names, and makes no new one', () => {
    const { cwd, sh, read } = workplace();
    for (const line of ['-o old', '-o new', '-o old']) {
      const { status, stderr } = sh(`ulimit -f 2; faros export a.opt.yaml ${line}`);
      assert.equal(status, 2);
      assert.match(stderr, /Cannot write (old|new): EFBIG/);
      assert.equal(read('old'), 'good\n');
      sh('ln old twin');
    }
    assert.deepEqual(readdirSync(cwd).sort(), ['a.c', 'a.opt.yaml', 'old', 'twin']);
  });

  it('a new config is not left empty', () => {
    const { cwd, sh } = workplace();
    const module = path.join(import.meta.dirname, '../../src/support/whole-file.ts');
    const code = `import(process.argv[1]).then((m) => m.createWhole("faros.yaml", "#".repeat(9e5)))`;
    const loader = import.meta.resolve('tsx');
    const { stderr } = sh(`ulimit -f 900; "$NODE" --import '${loader}' -e '${code}' '${module}'`);
    assert.match(stderr, /EFBIG/);
    assert.deepEqual(readdirSync(cwd).sort(), ['a.c', 'a.opt.yaml', 'old']);
  });
});

describe('-o', () => {
  it('leaves the old file if the command fails halfway', async () => {
    const { at, read } = workplace();
    const failing = async (write) => {
      await write('half');
      throw new Error('its own');
    };
    await assert.rejects(streamResult(at('old'), failing), { message: 'its own' });
    assert.equal(read('old'), 'good\n');
  });

  it('writes through links, and keeps permissions', async () => {
    const { at, sh, read } = workplace();
    sh('chmod 664 old');
    symlinkSync('old', at('link'));
    symlinkSync('later', at('dangling'));
    await writeResult(at('link'), 'one');
    await writeResult(at('dangling'), 'two');
    assert.deepEqual([read('old'), read('later')], ['one', 'two']);
    assert.equal(lstatSync(at('old')).mode & 0o777, 0o664);
    linkSync(at('old'), at('twin'));
    for (const text of ['a longer text', 'short']) {
      await writeResult(at('old'), text);
      assert.equal(read('twin'), text);
    }
  });

  it('writes to a pipe, a device and an open file', () => {
    const { at, sh, read } = workplace();
    const command = 'faros export a.opt.yaml -o';
    const { status, stderr } = sh(
      `mkfifo pipe; cat pipe > piped & ${command} pipe && wait && ${command} /dev/null && ln old twin && ${command} /dev/stdout > old`,
    );
    assert.equal(status, 0, stderr);
    assert.match(read('piped'), /f199/);
    assert.equal(read('twin'), read('piped'));
    assert.ok(lstatSync(at('pipe')).isFIFO());
  });
});
