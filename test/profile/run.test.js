import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { profileCommand } from '../../src/profile/run.js';
import { faros, folderWith } from '../support/cli.js';
import { built, loopAt } from './programs.js';
import { assertNear, assertShares, contextIn } from './support.js';

describe('profiling a run', function () {
  this.timeout(120_000);
  let folder;
  before(() => {
    folder = built(
      'clang-19 -O2 -g main.c kernel.c -lm -o pie',
      'gcc -O3 -g -static main.c kernel.c -lm -o static',
      'gcc -O3 -g -flto -no-pie main.c kernel.c -lm -o lto',
      'gcc -O3 -g -shared -fPIC kernel.c -o libkernel.so',
      `gcc -O3 -g main.c -L. -lkernel -Wl,-rpath,'$ORIGIN' -lm -o 'with "library"'`,
      'gcc -O2 -g -fopenmp team.c -o team && gcc -O2 -g -fopenmp -static team.c -o static-team 2>/dev/null',
      'strip pie -o stripped && strip -g pie -o lineless',
    );
  });
  const profile = (words, options, warnings) =>
    profileCommand(words, options, contextIn(folder, warnings));
  const quietly = (command) => ['sh', '-c', `${command} >/dev/null`];

  for (const sampler of ['perf', 'timer']) {
    describe(`with ${sampler}`, () => {
      it('gives inlined code to its loop, and libm to the total of the loop that calls it', async () => {
        const result = await profile(quietly('./pie 0.5'), { sampler });
        assert.equal(result.sampler, sampler);
        assertNear(result.seconds, 0.5, 'The time');
        assertShares(result, { chain: 0.4, relax: 0.3, 'chain-outer': 0 });
        assertShares(result, { 'chain-outer': 0.4, 'relax-outer': 0.3, calls: 0.3 }, 'totalShare');
        const libm = result.elsewhere.find(({ name }) => name === 'libm');
        assertNear(libm.share, 0.28, 'libm');
        assert.ok(loopAt(result, 'calls').calls.libm >= 0.9 * libm.samples);
        assert.ok(loopAt(result, 'relax').vectorShare > 0.9);
        assert.equal(loopAt(result, 'chain').vectorShare, 0);
      });

      for (const name of ['team', 'static-team']) {
        it(`follows the threads and the child of ${name}`, async () => {
          const result = await profile(['env', 'OMP_WAIT_POLICY=passive', `./${name}`, '0.5'], {
            sampler,
          });
          assertShares(result, { child: 1 / 3, threads: 2 / 3 });
          assert.equal(result.threads, 3);
        });
      }

      it('places the samples of a shared library', async () => {
        const result = await profile(quietly(`'./with "library"' 0.4`), { sampler });
        assertShares(result, { chain: 0.4, relax: 0.3 });
        const names = result.modules.map((module) => path.basename(module.path));
        assert.deepEqual(names.sort(), ['libkernel.so', 'with "library"']);
      });
    });
  }

  it('unwinds through the libm of a static executable, and does not ask for its lines', async () => {
    const warnings = [];
    const result = await profile(quietly('./static 0.3'), {}, warnings);
    assertShares(result, { chain: 0.4, relax: 0.3, calls: 0.3 }, 'totalShare');
    assert.deepEqual(warnings, []);
  });

  it('places code that LTO inlined from another file', async () => {
    assertShares(await profile(quietly('./lto 0.3'), {}), { chain: 0.4, relax: 0.3 });
  });

  for (const compiler of ['g++', 'clang++-19']) {
    it(`gives the loops of templates and macros to their users, with ${compiler}`, async () => {
      const cwd = built(`${compiler} -O2 -g templates.cpp`);
      const result = await profileCommand(['./a.out'], {}, contextIn(cwd));
      assertShares(result, {
        transform: 0.2,
        accumulate: 0.2,
        macro: 0.2,
        kernel: 0.2,
        'inner-macro': 0.2,
      });
      assertShares(result, { 'transform-outer': 0.2, 'kernel-outer': 0.2 }, 'totalShare');
    });
  }

  for (const compiler of ['gfortran', 'flang-new-19 -L/usr/lib/llvm-19/lib']) {
    it(`tells an array statement from a do loop, with ${compiler.split(' ')[0]}`, async () => {
      const cwd = built(`${compiler} -O3 -g grid.f90`);
      const result = await profileCommand(quietly('./a.out'), {}, contextIn(cwd));
      assertShares(result, { array: 0.5, do: 0.5 });
    });
  }

  it('survives a program that resets every signal handler', async () => {
    const cwd = built(
      `echo '#include <signal.h>
      __attribute__((constructor)) void reset(void) { for (int s = 1; s < 65; s++) signal(s, SIG_DFL); }' > reset.c`,
      'gcc -O2 -g main.c kernel.c reset.c -lm',
    );
    const result = await profileCommand(
      quietly('./a.out 0.4'),
      { sampler: 'timer' },
      contextIn(cwd),
    );
    assertShares(result, { chain: 0.4 });
  });

  it('falls back to the timer and to binutils, and says so', () => {
    const tools = folderWith();
    for (const name of ['cc', 'as', 'ld', 'env', 'addr2line', 'objdump'])
      symlinkSync(which.sync(name), path.join(tools, name));
    const options = { cwd: folder, env: { ...process.env, PATH: tools } };
    const { stdout, stderr } = faros(['profile', '--format=json', '--', './lto', '0.5'], options);
    assert.match(stderr, /perf is not used: it is not installed/);
    assert.match(stderr, /^result /m);
    const [result] = JSON.parse(stdout).profiles;
    assert.equal(result.sampler, 'timer');
    assertShares(result, { chain: 0.4, relax: 0.3 });
    const refused = faros(['profile', '--sampler=perf', '--', './lto', '0.5'], options);
    assert.match(refused.stderr, /^error: perf cannot be used: it is not installed/);
  });

  it('names functions where there are no line tables, and says what to do', async () => {
    const warnings = [];
    const result = await profile(quietly('./lineless 0.3'), {}, warnings);
    assert.deepEqual(result.loops, []);
    assert.equal(result.elsewhere[0].name, 'main, with no line tables');
    assert.match(warnings.join(), /no line tables.*compile it with -g/);
  });

  it('warns of processor time that the sampler did not see', async () => {
    const warnings = [];
    await profile(
      quietly('./pie 0.2 >/dev/null; env -i ./pie 0.4'),
      { sampler: 'timer' },
      warnings,
    );
    assert.match(warnings.join(), /used 0\.\d+ s of processor time, and the samples cover 0\.[12]/);
  });

  it('refuses a stripped executable, a short run and a crash', async () => {
    await assert.rejects(profile(quietly('./stripped 0.1'), {}), /stripped is stripped/);
    await assert.rejects(profile(quietly('./pie 0'), {}), /too few for a profile/);
    for (const sampler of ['perf', 'timer'])
      await assert.rejects(profile(['./static'], { sampler }), /SIGSEGV/);
  });
});
