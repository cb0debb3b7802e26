import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import path from 'node:path';
import { spawnSync } from 'node:child_process';
import { faros, folderWith, root } from '../support/cli.js';

const remark = `--- !Missed
Pass:            loop-vectorize
Name:            MissedDetails
DebugLoc:        { File: a.c, Line: 2, Column: 3 }
Function:        f
...
`;
// The raw string sends this source to tree-sitter, for which the command changes a flag of V8's.
const source = 'void f(int n) {\n  for (;;) g(R"(a)");\n}\n';

describe("the command's start", () => {
  let cwd, home, env;
  const why = (more = {}) => faros(['why', 'a.opt.yaml'], { cwd, env: { ...env, ...more } });
  const cached = () =>
    fs.readdirSync(home, { recursive: true }).flatMap((name) => {
      const file = path.join(home, name);
      return fs.statSync(file).isFile() ? [file] : [];
    });
  const identityOf = (file) => `${fs.statSync(file).ino} ${fs.statSync(file).mtimeMs}`;

  beforeEach(() => {
    cwd = folderWith({ 'a.opt.yaml': remark, 'a.c': source });
    home = folderWith();
    env = { ...process.env, XDG_CACHE_HOME: home, NODE_DISABLE_COMPILE_CACHE: '' };
  });

  it('saves its bytecode once, and gives the same answer with it', () => {
    const first = why();
    assert.match(first.stdout, /a\.c:2:3: . not vectorized/);
    const [file, ...others] = cached();
    assert.deepEqual(others, []);
    const saved = identityOf(file);
    const second = why();
    assert.deepEqual([second.stdout, second.stderr], [first.stdout, first.stderr]);
    assert.equal(identityOf(file), saved);
  });

  it('replaces a damaged file', () => {
    const { stdout } = why();
    const [file] = cached();
    const whole = fs.readFileSync(file);
    for (const damaged of [whole.subarray(0, whole.length - 9), 'null\n', '']) {
      fs.writeFileSync(file, damaged);
      assert.equal(why().stdout, stdout);
      assert.notDeepEqual(fs.readFileSync(file), Buffer.from(damaged));
    }
  });

  it('runs the new code after an upgrade that keeps every length', () => {
    const copy = folderWith({ 'package.json': '{}' });
    fs.cpSync(path.join(root, 'dist'), path.join(copy, 'dist'), {
      recursive: true,
      filter: (file) => !/\.(?:map|wasm)$/.test(file),
    });
    const help = () =>
      spawnSync(process.execPath, ['dist/faros.cjs', '--help'], { cwd: copy, env }).stdout;
    assert.match(String(help()), /What the compiler did/);
    const main = path.join(copy, 'dist', 'chunks', 'main.cjs');
    fs.writeFileSync(main, fs.readFileSync(main, 'utf8').replace('compiler did', 'COMPILER did'));
    assert.match(String(help()), /What the COMPILER did/);
  });

  it('saves nothing when told not to, or after a wrong command', () => {
    assert.equal(why({ NODE_DISABLE_COMPILE_CACHE: '1' }).status, 0);
    assert.match(faros(['wy'], { env }).stderr, /Did you mean why\?/);
    assert.deepEqual(cached(), []);
  });

  it('says nothing of a place that cannot be written', () => {
    const { status, stderr } = why({ XDG_CACHE_HOME: path.join(cwd, 'a.c') });
    assert.deepEqual([status, stderr], [0, '']);
  });
});
