import assert from 'node:assert/strict';
import { faros, farosJson } from '../../support/cli.js';
import { program, project } from '../project.js';

const guarded = `double a[999];
void fill(int n) {
#ifdef USING_OMP
#pragma omp parallel for
#endif
  for (int i = 0; i < n; i++) a[i] += i;
}
`;
const files = {
  'fill.c': guarded,
  'main.c': 'void fill(int);\nint main(int n, char **v) { fill(n); }\n',
};
const built = (build, more = {}, sources = files) => {
  const work = project({ p: program({ build, measure: undefined, ...more }) }, sources);
  const { stdout, stderr } = work.ok('-b -r 3 -s --reference seq', { OMP_NUM_THREADS: '3' });
  const { builds } = JSON.parse(work.ok('-s --reference seq --format json').stdout).programs[0];
  return { work, stdout, stderr, of: (name) => builds.find((each) => each.name === name) };
};

describe('builds whose difference never reached the code', () => {
  for (const compiler of ['clang-19', 'gcc']) {
    describe(`with ${compiler}`, () => {
      const cc = `${compiler} -O3 -g -fsave-optimization-record fill.c main.c -o app`;
      const build = {
        seq: cc,
        debug: `${cc} -gdwarf-4`,
        omp: `${cc} -fopenmp`,
        undone: `${cc} -fopenmp -fno-openmp`,
        real: `${cc} -fopenmp -DUSING_OMP`,
      };
      const sides = (name) => ['diff', 'reports/p/seq.opt.yaml', `reports/p/${name}.opt.yaml`];
      let result;
      before(() => (result = built(build)));

      it('have the same code if only their debug information differs', () => {
        const { of, work } = result;
        assert.notEqual(of('seq').facts.executableHash, of('debug').facts.executableHash);
        assert.deepEqual(of('debug').verdict, {
          kind: 'same-code',
          text: 'seq and debug have the same code',
        });
        assert.match(
          faros(sides('debug'), { cwd: work.folder }).stdout,
          /^seq and debug have the same code\./,
        );
      });

      it('do not lack an OpenMP that a later flag turned off', () => {
        assert.deepEqual(
          ['undone', 'omp'].map((name) => result.of(name).facts.code.openmp),
          ['absent', 'missing'],
        );
      });

      it('say that omp has no OpenMP, in the build, -s and diff', () => {
        const { work, stdout, stderr } = result;
        const options = { cwd: work.folder };
        const diffs = ['text', 'markdown'].map(
          (format) => faros([...sides('omp'), '--format', format], options).stdout,
        );
        for (const text of [stdout, stderr, ...diffs])
          assert.match(text, /omp has no OpenMP parallel region/);
        assert.doesNotMatch(stdout, /no clear difference between omp/);
        assert.equal(farosJson(sides('omp'), options).sameness.lacksOpenMP, 'omp');
      });

      it('say so in the reports', () => {
        const { work } = result;
        work.ok('-g --variant seq omp');
        assert.match(
          work.read('reports/p/html-seq-omp-all/index.html'),
          /<h2>[^<]*omp has no OpenMP/,
        );
        const args = ['report', 'reports/p/debug.opt.yaml', '--baseline', 'reports/p/seq.opt.yaml'];
        for (const format of ['html', 'markdown', 'github']) {
          const { stdout } = faros([...args, '--format', format], { cwd: work.folder });
          assert.match(stdout, /The baseline and this build have the same code/);
        }
      });

      it('say neither of a build with a parallel region, but give its threads', () => {
        const { of, stdout } = result;
        assert.deepEqual(
          [of('real').sameness, of('real').threads, of('seq').threads],
          [undefined, 3, undefined],
        );
        assert.match(stdout, /^real ran with 3 OpenMP threads$/m);
      });
    });
  }

  it("are not those whose OpenMP is in the project's shared library", () => {
    const make = (flags) => [
      `gcc -O2 -shared -fPIC ${flags} fill.c -o libfill.so`,
      'gcc main.c -L. -lfill -Wl,-rpath,$PWD -o app',
    ];
    const { of } = built({ seq: make(''), omp: make('-fopenmp -DUSING_OMP') });
    assert.equal(of('seq').facts.executableHash, of('omp').facts.executableHash);
    assert.deepEqual([of('omp').sameness, of('omp').facts.code.openmp], [undefined, 'present']);
  });

  it('are told in Fortran too, where a name alone may promise OpenMP', () => {
    const source =
      'program p\nreal :: a(99)\n!$omp parallel do\ndo i = 1, 99\na(i) = i\nend do\nprint *, a(9)\nend\n';
    const fc = 'gfortran -O2 a.f90 -o app';
    const { of } = built(
      { seq: fc, omp: fc, 'no-omp': fc, real: `${fc} -fopenmp` },
      {},
      { 'a.f90': source },
    );
    assert.deepEqual(
      ['omp', 'no-omp', 'real'].map((name) => of(name).facts.code.openmp),
      ['missing', 'absent', 'present'],
    );
  });
});
