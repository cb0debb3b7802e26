// The system packages that the demo and the tests need, and how to tell that each is there.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findProgram, root } from './process.js';

const program = (name) => () => findProgram(name) !== undefined;
const file = (name) => () => existsSync(name);
const pythonModule = (name) => file(`/usr/lib/python3/dist-packages/${name}`);

function linksOpenMP(clang) {
  const input = '#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n';
  return spawnSync(clang, ['-fopenmp', '-x', 'c', '-', '-o', os.devNull], { input }).status === 0;
}

/** The examples choose their compiler themselves, so they are asked. */
const examplesHaveClang = () => linksOpenMP(path.join(root, 'examples', 'cc'));

function hasFont() {
  return Boolean(spawnSync('fc-list', [':spacing=mono'], { encoding: 'utf8' }).stdout);
}

/** `for` lists who needs the package. `server` is the build of code-server's native modules. */
const packages = [
  { package: 'clang-19', for: ['demo'], detect: examplesHaveClang },
  { package: 'libomp-19-dev', for: ['demo'], detect: examplesHaveClang },
  { package: 'clang-14', for: ['test'], detect: program('clang-14') },
  { package: 'clang-19', for: ['test'], detect: program('clang-19') },
  { package: 'clang-22', for: ['test'], detect: program('clang-22') },
  { package: 'libomp-19-dev', for: ['test'], detect: () => linksOpenMP('clang-19') },
  { package: 'llvm-19', for: ['test'], detect: program('llvm-remarkutil-19') },
  { package: 'llvm-22', for: ['test'], detect: program('llvm-remarkutil-22') },
  { package: 'llvm-22-tools', for: ['test'], detect: file('/usr/lib/llvm-22/share/opt-viewer') },
  { package: 'lld-19', for: ['test'], detect: program('ld.lld-19') },
  { package: 'flang-19', for: ['test'], detect: program('flang-new-19') },
  { package: 'gfortran', for: ['test'], detect: program('gfortran') },
  { package: 'ccache', for: ['test'], detect: program('ccache') },
  { package: 'libopenmpi-dev', for: ['test'], detect: program('mpicc') },
  { package: 'mlir-22-tools', for: ['test'], detect: program('mlir-opt-22') },
  { package: 'cmake', for: ['test'], detect: program('cmake') },
  { package: 'ninja-build', for: ['test'], detect: program('ninja') },
  { package: 'make', for: ['test', 'server'], detect: program('make') },
  { package: 'g++', for: ['test', 'server'], detect: program('g++') },
  { package: 'python3', for: ['test', 'server'], detect: program('python3') },
  { package: 'git', for: ['test'], detect: program('git') },
  { package: 'valgrind', for: ['test'], detect: program('valgrind') },
  { package: 'linux-perf', for: ['test'], detect: program('perf') },
  { package: 'chromium', for: ['browser'], detect: program('chromium') },
  { package: 'fontconfig', for: ['browser'], detect: program('fc-list') },
  { package: 'fonts-dejavu-core', for: ['browser'], detect: hasFont },
  { package: 'hyperfine', for: ['bench'], detect: program('hyperfine') },
  { package: 'libeigen3-dev', for: ['bench'], detect: file('/usr/include/eigen3') },
  { package: 'python3-yaml', for: ['bench'], detect: pythonModule('yaml') },
  { package: 'python3-pygments', for: ['bench'], detect: pythonModule('pygments') },
  { package: 'slurmctld', for: ['ci'], detect: file('/usr/sbin/slurmctld') },
  { package: 'slurmd', for: ['ci'], detect: file('/usr/sbin/slurmd') },
  { package: 'slurm-client', for: ['ci'], detect: program('sbatch') },
  { package: 'munge', for: ['ci'], detect: program('munge') },
];

/** The names of the Debian packages that `purposes` need and this machine lacks. */
export function missingPackages(purposes) {
  const needed = packages.filter((entry) => entry.for.some((use) => purposes.includes(use)));
  const detectors = [...new Set(needed.map(({ detect }) => detect))];
  const failed = detectors.filter((detect) => !detect());
  const missing = needed.filter(({ detect }) => failed.includes(detect));
  return [...new Set(missing.map((entry) => entry.package))];
}
