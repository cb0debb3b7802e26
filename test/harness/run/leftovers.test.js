import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, renameSync, utimesSync } from 'node:fs';
import { temporaryName } from '../../../src/support/leftovers.js';
import { isRunning, program, project, script, until } from '../project.js';

const one = (body) => project({ p: program({ build: { seq: script(body) } }) }, { 'tmp/own': '' });
const pidsOf = (work) =>
  (work.has('bin/p/pids') ? work.read('bin/p/pids').match(/\d+/g) : []) ?? [];
const forks = 'sleep 60 & echo $! >> ../pids; setsid sleep 60 & echo $! >> ../pids';

describe("a run's background children", () => {
  it('end before the next sample, with one warning', () => {
    const alive = 'for p in $(cat ../pids); do grep -q sleep /proc/$p/cmdline && exit 9; done';
    const work = one(`${alive}; ${forks}; echo time 1`);
    const { stderr } = work.ok('-b -r 2');
    assert.equal(stderr.match(/left 2 processes running, which FAROS ended/g).length, 1);
    assert.deepEqual(pidsOf(work).map(isRunning), [false, false, false, false]);
  });

  it('may finish what they are writing', () => {
    const work = one('(sleep 0.1; echo time 4) &');
    assert.doesNotMatch(work.ok('-b -r 1').stderr, /FAROS ended/);
    assert.deepEqual(work.values(), { seq: [4] });
  });
});

describe('after kill -9', () => {
  it('no process stays, and the next command removes the folders of the dead alone', async () => {
    const work = one(`test -e ../pids && echo time 1 && exit; ${forks}; wait`);
    const env = { TMPDIR: work.at('tmp') };
    const { child, status } = work.start('-b -r 1', env);
    await until(() => pidsOf(work).length === 2);
    child.kill('SIGKILL');
    await status;
    await until(() => !pidsOf(work).some(isRunning));

    const dead = temporaryName().replace(`-${process.pid}-`, `-${child.pid}-`);
    const staying = [
      `.${temporaryName()}`,
      `.${dead.replace(/-\w+/, '-00000000')}`,
      `.try-${child.pid}-1`,
    ];
    for (const name of [...staying, `.${dead}`, 'old']) mkdirSync(work.at(`bin/p/${name}`));
    utimesSync(work.at('bin/p/old'), 0, 0);
    renameSync(work.at('bin/p/old'), work.at(`bin/p/.try-${child.pid}-0`));
    assert.equal(readdirSync(work.at('tmp')).length, 2);
    work.ok('-r 1', env);
    assert.deepEqual(readdirSync(work.at('tmp')), ['own']);
    assert.deepEqual(readdirSync(work.at('bin/p')).sort(), [...staying, 'pids', 'seq'].sort());
  });
});
