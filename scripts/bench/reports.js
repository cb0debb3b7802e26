// `-g` beside LLVM's opt-viewer and opt-diff, on two builds of about 24,000 remarks each.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { median } from 'simple-statistics';
import { meshBuilds as builds, meshSource } from './mesh.js';

const faros = path.join(import.meta.dirname, '..', '..', 'dist', 'faros.cjs');
const peerFolder = '/usr/lib/llvm-22/share/opt-viewer';
const RUNS = 3;

const command = (flags) =>
  `clang++-19 -O3 -g -fsave-optimization-record ${flags} -c mesh.cpp -o mesh.o`;
const config = {
  mesh: {
    build_dir: '.',
    build: { seq: command(builds.seq), omp: command(builds.omp) },
    copy: ['mesh.o'],
    bin: 'mesh.o',
    run: 'true',
  },
};

function secondsOf(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export async function run() {
  const cwd = mkdtempSync(path.join(os.tmpdir(), 'faros-bench-'));
  const call = (file, ...args) =>
    execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 });
  const ours = (...args) => call(process.execPath, faros, ...args);
  const peer = (tool, ...args) =>
    call('/usr/bin/python3', '-B', path.join(peerFolder, tool), '-n', ...args);
  const files = Object.keys(builds).map((name) => `reports/mesh/${name}.opt.yaml`);

  // LLVM's opt-diff cannot filter by kind, so its diff is split here rather than made four times.
  function peerReports() {
    peer('opt-diff.py', ...files, '-o', 'all.yaml');
    const records = readFileSync(path.join(cwd, 'all.yaml'), 'utf8').split(/^(?=--- !)/m);
    const kinds = ['Passed', 'Missed', 'Analysis'].map((tag) => {
      const own = records.filter((record) => new RegExp(`^(--- )?!${tag}\n`).test(record));
      writeFileSync(path.join(cwd, `${tag}.yaml`), own.join(''));
      return `${tag}.yaml`;
    });
    for (const [index, file] of [...files, 'all.yaml', ...kinds].entries()) {
      peer('opt-viewer.py', file, '-o', `peer-${index}`);
    }
  }

  try {
    writeFileSync(path.join(cwd, 'mesh.cpp'), meshSource());
    writeFileSync(path.join(cwd, 'faros.yaml'), JSON.stringify(config));
    ours('-i', 'faros.yaml', '-b');
    const counts = files.map((file) => JSON.parse(ours('count', file, '--format', 'json')).total);
    const ourSeconds = median(
      Array.from({ length: RUNS }, () => secondsOf(() => ours('-i', 'faros.yaml', '-g'))),
    );
    const peerSeconds = secondsOf(peerReports);
    const sizes = counts.map((count) => count.toLocaleString('en')).join(' and ');
    return [
      {
        measure: `-g on two builds of ${sizes} remarks`,
        ours: `${ourSeconds.toFixed(2)} s`,
        peer: `${peerSeconds.toFixed(1)} s (opt-viewer and opt-diff 22)`,
        target: '10 times as fast',
        met: peerSeconds >= 10 * ourSeconds,
      },
    ];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
