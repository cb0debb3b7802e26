// `why`, `diff` and the start on a project of the usual size, beside the released command and Node.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { median } from 'simple-statistics';
import { root } from '../lib/process.js';
import { releasedCommand } from './released.js';
import { meshBuilds, meshSource } from './mesh.js';

const ours = path.join(root, 'dist', 'faros.cjs');

function compileMesh(folder) {
  const cwd = path.join(folder, 'usual');
  mkdirSync(cwd, { recursive: true });
  writeFileSync(path.join(cwd, 'mesh.cpp'), meshSource());
  for (const [name, own] of Object.entries(meshBuilds)) {
    mkdirSync(path.join(cwd, name), { recursive: true });
    const flags = ['-O3', '-g', '-fsave-optimization-record', own].filter(Boolean);
    execFileSync('clang++-19', [...flags, '-c', 'mesh.cpp', '-o', `${name}/mesh.o`], { cwd });
  }
  return cwd;
}

/** Each command's median in ms. They take turns, after one run that is not counted. */
function race(commands, rounds, cwd) {
  // With this variable Node reads certificates at each start, which would hide the differences.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const timed = (args) => {
    const start = performance.now();
    execFileSync(process.execPath, args, { cwd, env, stdio: 'ignore' });
    return performance.now() - start;
  };
  const times = Array.from({ length: rounds + 1 }, () => commands.map(timed)).slice(1);
  return commands.map((_, index) => median(times.map((round) => round[index])));
}

const row = (measure, [ms, peerMs], peer, most) => ({
  measure,
  ours: `${Math.round(ms)} ms (${(ms / peerMs).toFixed(2)}×)`,
  peer: `${Math.round(peerMs)} ms (${peer})`,
  target: `at most ${most}×`,
  met: ms / peerMs <= most,
});

/** `FAROS_BENCH_PROJECT` names a project of your own, with its remarks in seq/ and omp/. */
export async function run(folder) {
  const project = process.env.FAROS_BENCH_PROJECT ?? compileMesh(folder);
  const released = releasedCommand(folder);
  const sizeOf = (builds) => {
    const files = builds.flatMap((build) =>
      readdirSync(path.join(project, build), { recursive: true })
        .filter((name) => name.endsWith('.opt.yaml'))
        .map((name) => path.join(project, build, name)),
    );
    return `${Math.round(files.reduce((sum, file) => sum + statSync(file).size, 0) / 1e6)} MB`;
  };
  const beside = (command, ...builds) => {
    const commands = [ours, released].map((script) => [script, command, ...builds]);
    const times = race(commands, 21, project);
    return row(`faros ${command}, ${sizeOf(builds)}`, times, 'version 0.1.0', 0.6);
  };
  const starts = [
    [ours, '--version'],
    ['-e', '0'],
  ];
  return [
    beside('why', 'omp'),
    beside('diff', 'seq', 'omp'),
    row('faros --version', race(starts, 101), 'node -e 0', 1.4),
  ];
}
