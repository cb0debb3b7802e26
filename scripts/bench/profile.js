// Shares beside a program's own clocks, the samplers' cost, and the time and memory that reading takes.
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { manyKernels, repeatSamples, selfTimed } from './profile/input.js';

const faros = [process.execPath, path.join(import.meta.dirname, '..', '..', 'dist', 'faros.cjs')];
const samplers = ['perf', 'timer'];
const ROUNDS = 3;

export async function run(parent) {
  const cwd = path.join(parent, 'profile');
  mkdirSync(cwd, { recursive: true });
  const call = (...[file, ...args]) => {
    const start = performance.now();
    const env = { ...process.env, OMP_WAIT_POLICY: 'passive', DEBUGINFOD_URLS: '' };
    const result = spawnSync(file, args, { cwd, env, encoding: 'utf8', maxBuffer: 1 << 28 });
    if (result.status !== 0) throw new Error(`${file} ${args.join(' ')}: ${result.stderr}`);
    return { ...result, seconds: (performance.now() - start) / 1000 };
  };
  try {
    writeFileSync(path.join(cwd, 'timed.c'), selfTimed);
    writeFileSync(path.join(cwd, 'kernels.cpp'), manyKernels);
    call('clang-19', '-O3', '-g', 'timed.c', '-lm', '-o', 'serial');
    call('gcc', '-O3', '-g', '-fopenmp', 'timed.c', '-lm', '-o', 'threads');
    call('gcc', '-O3', '-g', '-static', 'timed.c', '-lm', '-o', 'static');
    call('clang++-19', '-O3', '-g', 'kernels.cpp', '-o', 'kernels');
    return [...sampling(call), ...reading(call, cwd)];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The program prints each loop's line and processor time. */
const clocksIn = (text) =>
  [...text.matchAll(/^loop (\d+) (\S+)$/gm)].map(([, line, seconds]) => [+line, +seconds]);
const totalOf = (clocks) => clocks.reduce((sum, [, seconds]) => sum + seconds, 0);

function sampling(call) {
  const errors = { perf: 0, timer: 0 };
  const times = { plain: [], perf: [], timer: [] };
  for (const program of [...Array(ROUNDS).fill('./serial'), './threads', './static']) {
    const isTimed = program === './serial';
    if (isTimed) times.plain.push(totalOf(clocksIn(call(program).stdout)));
    for (const sampler of samplers) {
      const flags = ['--format=json', `--sampler=${sampler}`];
      const { stdout, stderr } = call(...faros, 'profile', ...flags, '--', program);
      const [{ loops }] = JSON.parse(stdout).profiles;
      const clocks = clocksIn(stderr);
      if (clocks.length === 0) throw new Error(`${program} printed no times: ${stderr}`);
      if (isTimed) times[sampler].push(totalOf(clocks));
      for (const [line, seconds] of clocks) {
        const share = loops.find((loop) => loop.line === line)?.totalShare ?? 0;
        errors[sampler] = Math.max(errors[sampler], Math.abs(share - seconds / totalOf(clocks)));
      }
    }
  }
  const plain = Math.min(...times.plain);
  return samplers.flatMap((sampler) => {
    const sampled = Math.min(...times[sampler]);
    return [
      {
        measure: `Profile: the worst share beside the program's own clock, ${sampler}`,
        ours: `${(100 * errors[sampler]).toFixed(1)} points`,
        target: 'within 3 points',
        met: errors[sampler] <= 0.03,
      },
      {
        measure: `Profile: a run under ${sampler}`,
        ours: `${sampled.toFixed(2)} s (${(sampled / plain).toFixed(3)}×)`,
        peer: `${plain.toFixed(2)} s (not sampled)`,
        target: 'at most 1.05×',
        met: sampled <= 1.05 * plain,
      },
    ];
  });
}

function reading(call, cwd) {
  const record = (file, ...flags) =>
    call(
      'perf',
      'record',
      '-N',
      '-e',
      'cpu-clock:u',
      '-F',
      '4000',
      ...flags,
      '-o',
      file,
      './kernels',
    );
  const best = (...command) =>
    Array.from({ length: ROUNDS }, () => call(...command)).sort((a, b) => a.seconds - b.seconds)[0];
  const importing = (file) => [...faros, 'profile', '--format=json', '--import', file];
  const samplesIn = ({ stdout }) => JSON.parse(stdout).profiles[0].samples.toLocaleString('en');
  record('flat.data');
  const ours = best(...importing('flat.data'));
  const peer = best('perf', 'report', '--stdio', '--sort', 'srcline', '-i', 'flat.data');

  record('stacks.data', '--call-graph=dwarf,256');
  const [small, large] = [100_000, 1_000_000].map((count) => {
    repeatSamples(path.join(cwd, 'stacks.data'), count, path.join(cwd, 'many.data'));
    return call('/usr/bin/time', '-f', 'peak %M', ...importing('many.data'));
  });
  const megabytes = Number(/^peak (\d+)/m.exec(large.stderr)[1]) / 1024;
  return [
    {
      measure: `Profile: from ${samplesIn(ours)} samples to the table`,
      ours: `${ours.seconds.toFixed(2)} s`,
      peer: `${peer.seconds.toFixed(2)} s (perf report --sort srcline)`,
      target: 'no longer',
      met: ours.seconds <= peer.seconds,
    },
    {
      measure: `Profile: peak memory for ${samplesIn(large)} samples with stacks`,
      ours: `${megabytes.toFixed(0)} MB`,
      target: 'under 400 MB',
      met: megabytes < 400,
    },
    {
      measure: `Profile: ${samplesIn(large)} samples beside ${samplesIn(small)}`,
      ours: `${large.seconds.toFixed(2)} s (${(large.seconds / small.seconds).toFixed(2)}×)`,
      peer: `${small.seconds.toFixed(2)} s`,
      target: 'at most 11×',
      met: large.seconds <= 11 * small.seconds,
    },
  ];
}
