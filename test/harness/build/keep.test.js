import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { program, project, script, until } from '../project.js';

const remark = 'printf -- "--- !Passed\\nPass: inline\\nName: Inlined\\nFunction: f\\n...\\n"';
const build = {
  seq: `${script('echo time 1.25')} && ${remark} > a.opt.yaml`,
  omp: `${script('echo time 2.5')} && ${remark} > a.opt.yaml`,
};

function assertWhole(work, top = '.') {
  assert.match(work.read(`${top}/results/results-p.yaml`), /seq:\n {2}- 1.25\n {2}omp:\n {2}- 2.5/);
  assert.match(work.read(`${top}/results/results-q.yaml`), /- 1.25/);
  for (const name of ['p/seq', 'p/omp', 'q/omp']) {
    assert.match(execFileSync(work.at(`${top}/bin/${name}/app`)).toString(), /^time/);
    assert.match(work.read(`${top}/bin/${name}/stdout-0.txt`), /^time/);
    assert.match(work.read(`${top}/reports/${name}.opt.yaml`), /Inlined/);
  }
  assert.ok(!work.has('.faros-kept') && !work.has('.git/.faros-kept'));
}

function sampled(shared = {}) {
  const work = project({ p: program({ build, ...shared }), q: program({ build, ...shared }) });
  work.ok('-b -r 1');
  const change = (changes) => work.configure({ p: program({ build, ...shared, ...changes }) });
  return { work, change };
}

describe("every program's samples, executables and remarks", () => {
  it('outlast a clean or a build that removes them, and the project’s own files do not', () => {
    const { work, change } = sampled();
    for (const [changes, status] of [
      [{ clean: 'rm -rf bin results reports' }, 0],
      [{ clean: 'find . -name "*.opt.yaml" -delete -o -name app -delete; rm -f */own' }, 0],
      [{ clean: 'rm -rf bin results; false' }, 1],
      [{ build: { seq: `rm -rf bin results reports; ${build.seq}` } }, 0],
    ]) {
      work.write('bin/own', '');
      work.write('results/own', '');
      change(changes);
      const result = work.faros('-b --variant seq');
      assert.equal(result.status, status, result.stderr);
      assert.match(result.stderr, /removed \d+ files of FAROS .* put them back/);
      assertWhole(work);
      assert.ok(!work.has('bin/own') && !work.has('results/own'));
    }
  });

  it('outlast git clean, in an output_dir', () => {
    const { work, change } = sampled({ output_dir: '.faros' });
    execFileSync('sh', ['-c', 'git init -q && git add faros.yaml'], { cwd: work.folder });
    change({ clean: 'git clean -ffdx' });
    work.ok('-b -r 1');
    assertWhole(work, '.faros');
    assert.deepEqual(readdirSync(work.at('.faros/results/.locks')), []);
  });

  it('come back with the next command after a kill in the middle of such a clean', async () => {
    const { work, change } = sampled();
    change({ clean: 'rm -rf bin results reports; touch cleaned; sleep 60' });
    const { child, status } = work.start('-b');
    await until(() => work.has('cleaned'));
    child.kill('SIGKILL');
    await status;
    assert.match(work.ok('-r 1').stderr, /put them back[^]*has 1 sample of each build already/);
    assertWhole(work);
  });
});
