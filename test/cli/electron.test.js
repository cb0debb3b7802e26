import assert from 'node:assert/strict';
import { program, project } from '../harness/project.js';
import { faros, farosJson, folderWith } from '../support/cli.js';
import { electronPreload, onElectron } from '../support/electron.js';
import { stencil } from '../support/sources.js';

describe("the command on desktop VS Code's binary", () => {
  const env = { ...process.env, ...onElectron };

  it('is under the preload in these tests', () => {
    const bare = { ...env, ...electronPreload, ELECTRON_RUN_AS_NODE: '' };
    assert.equal(faros(['--version'], { env: bare }).status, 99);
  });

  it('builds and runs, and reports to the editor', async () => {
    const work = project({ p: program() });
    const { status, events } = work.start('-b -r 1', onElectron);
    assert.equal(await status, 0);
    assert.deepEqual(work.values(), { seq: [1.25], omp: [2.5] });
    assert.equal(events.filter(({ type }) => type === 'sample').length, 2);
  });

  it("wraps a build's compilers, and finds loops with the WASM parser", () => {
    const cwd = folderWith({ 'a.c': stencil });
    const compiled = faros(['compile', '--', 'clang-19', '-O3', '-c', 'a.c'], { cwd, env });
    assert.equal(compiled.status, 0, compiled.stderr);
    const { findings } = farosJson(['why'], { cwd, env });
    assert.ok(findings.some(({ topic }) => topic === 'vectorization'));
  });

  it("gives builds and runs the user's environment, not the editor's", () => {
    const work = project({ p: program({ clean: 'env > built', run: 'env > ran; ./app' }) });
    work.ok('-b -r 1', {
      ...onElectron,
      VSCODE_IPC_HOOK: 'socket',
      SNAP_NAME: 'code',
      LOCPATH: '/snap/locale',
      LOCPATH_VSCODE_SNAP_ORIG: '',
      XDG_DATA_DIRS: '/snap/share',
      XDG_DATA_DIRS_VSCODE_SNAP_ORIG: '/usr/share',
      OMP_PLACES: 'cores',
    });
    for (const file of ['built', 'bin/p/seq/ran']) {
      assert.doesNotMatch(work.read(file), /^(ELECTRON_|VSCODE_|SNAP_|LOCPATH)|_SNAP_ORIG=/m);
      assert.match(work.read(file), /^XDG_DATA_DIRS=\/usr\/share$/m);
      assert.match(work.read(file), /^OMP_PLACES=cores$/m);
    }
  });
});
