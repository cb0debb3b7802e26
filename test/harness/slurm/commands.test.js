import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isActive, squeue } from '../../../src/harness/slurm/commands.js';
import { pauseAfter } from '../../../src/harness/slurm/watch.js';
import { folderWith } from '../../support/cli.js';

/** A federation needs several controllers and a database, so a script answers as its origin would. */
async function askOrigin(siblingLine, job = { name: 'ours' }) {
  const folder = folderWith({
    squeue: `#!/bin/sh
echo "$@" >> "$0.log"
case "$*" in *--federation*) echo '${siblingLine}' ;; esac
echo 'ours|7|REVOKED||None'
`,
  });
  chmodSync(path.join(folder, 'squeue'), 0o755);
  const { PATH } = process.env;
  process.env.PATH = `${folder}${path.delimiter}${PATH}`;
  try {
    const entry = (await squeue([job])).get('ours');
    return {
      entry,
      calls: readFileSync(path.join(folder, 'squeue.log'), 'utf8').trim().split('\n'),
    };
  } finally {
    process.env.PATH = PATH;
  }
}

describe('asking Slurm for jobs', () => {
  it("asks for one user's jobs alone", async () => {
    const usersIn = ({ calls }) => calls.map((call) => /--user=(\d+)/.exec(call)?.[1]);
    const own = String(process.getuid());
    assert.deepEqual(usersIn(await askOrigin('')), [own, own]);
    assert.deepEqual(usersIn(await askOrigin('', { name: 'ours', user: 1234 })), ['1234', '1234']);
  });

  it('follows a revoked job to the cluster that runs it', async () => {
    const { entry } = await askOrigin('ours|7|RUNNING|far1|None');
    assert.deepEqual([entry.state, entry.nodes], ['RUNNING', 'far1']);
    assert.equal(isActive((await askOrigin('ours|7|TIMEOUT|far1|None')).entry), false);
  });

  it('does not take a revoked job for ended where no other cluster answers', async () => {
    assert.equal(isActive((await askOrigin('')).entry), true);
  });

  it('asks under 80 times in the first hour', () => {
    let polls = 0;
    for (let waited = 0; waited < 3_600_000; waited += pauseAfter(waited)) polls++;
    assert.ok(polls > 50 && polls < 80, String(polls));
  });
});
