import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { faros, farosJson } from '../support/cli.js';
import { stencil } from '../support/sources.js';
import { program, project } from './project.js';

describe('output_dir', () => {
  const linksIntoBin = {
    build_dir: '.',
    clean: 'rm -rf bin && mkdir bin',
    build: {
      seq: 'clang-19 -O2 -g -DMINE -fsave-optimization-record -c a.c && clang-19 a.o -o bin/app',
    },
    copy: ['bin/app'],
    bin: 'app',
    run: './app',
  };
  const files = { 'a.c': `${stencil}\nint main(void) { return !MINE; }\n` };

  it('takes all our folders, where the other commands find them', () => {
    const {
      ok,
      folder: cwd,
      has,
    } = project({ app: { ...linksIntoBin, output_dir: '.faros' } }, files);
    assert.match(ok('-b -r 1 -s').stdout, /seq/);
    const ours = readdirSync(cwd).filter((name) => !name.startsWith('a.'));
    assert.deepEqual(ours.sort(), ['.faros', 'bin', 'faros.yaml']);
    assert.ok(has('.faros/bin/app/seq/stdout-0.txt') && has('.faros/results/results-app.yaml'));
    assert.notDeepEqual(farosJson(['why'], { cwd }).findings, []);
    const { status, stderr } = faros(['compile', 'a.c'], { cwd });
    assert.equal(status, 0, stderr);
    assert.match(stderr, /app · seq/);
  });

  it('is asked for, before anything is written, by a project that links into our bin/', () => {
    const { faros: run, folder } = project({ app: linksIntoBin }, files);
    assert.match(run('-b').stderr, /bin\/app belongs to the project.*output_dir: \.faros/);
    assert.deepEqual(readdirSync(folder).sort(), ['a.c', 'faros.yaml']);
  });

  it('is one name', () => {
    const { status, stderr } = project({ p: program({ output_dir: '../x' }) }).faros('-b');
    assert.equal(status, 2);
    assert.match(stderr, /p\.output_dir: Expected a folder's name with no slash/);
  });
});
