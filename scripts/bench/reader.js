// Reading 500 MB of real remarks, beside llvm-remarkutil and opt-viewer's loader.
import { execFileSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { prepareInput } from './reader/input.js';
import { releasedCommand } from './released.js';

const root = path.join(import.meta.dirname, '..', '..');
const ROUNDS = 3;
const LOADER_FACTOR = 10;

// Node cannot ask for a child's peak memory. The command is stopped after the given seconds.
const stopwatch = `
import json, os, signal, subprocess, sys, time
start = time.monotonic()
child = subprocess.Popen(sys.argv[2:], stdout=subprocess.DEVNULL, start_new_session=True)
signal.signal(signal.SIGALRM, lambda *_: os.killpg(child.pid, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
_, status, usage = os.wait4(child.pid, 0)
seconds = time.monotonic() - start
print(json.dumps(dict(seconds=seconds, bytes=usage.ru_maxrss * 1024, status=status)))
`;

const loader = `
import sys
sys.path.insert(0, '/usr/lib/llvm-22/share/opt-viewer')
import optrecord
from yaml import CLoader
optrecord.gather_results(sys.argv[2:], int(sys.argv[1]), False)
`;

function timed(command, limit = 0) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  const args = ['-c', stopwatch, String(limit), ...command];
  const result = JSON.parse(execFileSync('python3', args, { encoding: 'utf8', stdio }));
  const wasStopped = limit > 0 && result.seconds >= limit;
  if (result.status !== 0 && !wasStopped) throw new Error(`Failed: ${command.join(' ')}`);
  return { ...result, wasStopped };
}

/** Each command's best time and worst memory, taking turns so that all meet the same machine. */
function race(commands) {
  const entries = Object.entries(commands);
  const rounds = Array.from({ length: ROUNDS }, () => entries.map(([, command]) => timed(command)));
  const all = (index, key) => rounds.map((round) => round[index][key]);
  return Object.fromEntries(
    entries.map(([name], index) => [
      name,
      { seconds: Math.min(...all(index, 'seconds')), bytes: Math.max(...all(index, 'bytes')) },
    ]),
  );
}

const seconds = (result) => `${result.seconds.toFixed(2)} s`;
const megabytes = ({ bytes }) => `${Math.round(bytes / 1e6)} MB`;

function ratioRow(measure, ours, peer, peerName, most) {
  const ratio = ours.seconds / peer.seconds;
  return {
    measure,
    ours: `${seconds(ours)} (${ratio.toFixed(2)}×)`,
    peer: `${seconds(peer)} (${peerName})`,
    target: `at most ${most}×`,
    met: ratio <= most,
  };
}

/** The loader needs minutes and many GB for this input, so it gets twice the time in question. */
function loaderRow(files, ours) {
  const command = ['/usr/bin/python3', '-c', loader, String(os.availableParallelism()), ...files];
  const peer = timed(command, 2 * LOADER_FACTOR * ours.seconds);
  return {
    measure: `faros why, 500 MB in ${files.length} files, beside opt-viewer`,
    ours: seconds(ours),
    peer: `${peer.wasStopped ? 'unfinished after ' : ''}${seconds(peer)} (its loader alone)`,
    target: `${LOADER_FACTOR} times as fast`,
    met: peer.seconds >= LOADER_FACTOR * ours.seconds,
  };
}

/** The input is made in `folder`, and is used again if it is there. */
export async function run(folder) {
  const { many, files, small, large, huge } = prepareInput(folder);
  const faros = (...args) => [process.execPath, path.join(root, 'dist', 'faros.cjs'), ...args];
  const released = releasedCommand(folder);
  const count = (file) => ['llvm-remarkutil-22', 'count', '--parser=yaml', file];
  const times = race({
    peerOne: count(large),
    countOne: faros('count', large),
    whyOne: faros('why', large),
    // It takes one file at a time.
    peerMany: ['sh', '-ec', `for f; do ${count('"$f"').join(' ')}; done`, 'sh', ...files],
    countMany: faros('count', many),
    whyMany: faros('why', many),
    whySmall: faros('why', small),
    releasedOne: [process.execPath, released, 'why', large],
    releasedMany: [process.execPath, released, 'why', many],
  });
  const { peerOne, countOne, whyOne, peerMany, countMany, whyMany, whySmall } = times;
  const whyHuge = timed(faros('why', huge));
  const [peer, inMany] = ['llvm-remarkutil count', `500 MB in ${files.length} files`];
  const peak = { bytes: Math.max(...[countOne, whyOne, countMany, whyMany].map((t) => t.bytes)) };
  return [
    ratioRow('faros count, 500 MB in one file', countOne, peerOne, peer, 0.7),
    ratioRow(`faros count, ${inMany}`, countMany, peerMany, peer, 0.7),
    ratioRow('faros why, 500 MB in one file', whyOne, peerOne, peer, 1.5),
    ratioRow(`faros why, ${inMany}`, whyMany, peerMany, peer, 1.5),
    ratioRow('faros why, 500 MB in one file', whyOne, times.releasedOne, 'version 0.1.0', 1),
    ratioRow(`faros why, ${inMany}`, whyMany, times.releasedMany, 'version 0.1.0', 1),
    loaderRow(files, whyMany),
    {
      measure: 'Peak memory of count and why on 500 MB',
      ours: megabytes(peak),
      peer: `${megabytes(peerOne)} (${peer}, one file)`,
      target: 'under 400 MB',
      met: peak.bytes < 400e6,
    },
    ratioRow('faros why, 500 MB beside 50 MB', whyOne, whySmall, 'on 50 MB', 11),
    {
      measure: 'faros why, one file of 2 GB (the same units four times)',
      ours: `${seconds(whyHuge)}, ${megabytes(whyHuge)}`,
      peer: '',
      target: 'loads',
      met: whyHuge.status === 0,
    },
  ];
}
