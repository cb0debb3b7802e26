// Verdicts and losses on generated loop nests, held against the machine code.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { register } from 'tsx/esm/api';
import { note } from '../lib/process.js';

const NESTS_IN_A_FILE = 100;

// Each file has its own seed. `-g` moves some of GCC's positions, so one file of each kind has it.
const compilers = [
  ['clang 14', ['clang-14', 'c'], ['clang++-14', 'cpp'], ['clang-14', 'c', '-g']],
  ['clang 19', ['clang-19', 'c'], ['clang++-19', 'cpp'], ['clang++-19', 'cpp', '-g']],
  ['clang 22', ['clang-22', 'c'], ['clang++-22', 'cpp'], ['clang-22', 'c', '-g']],
  ['GCC', ['gcc', 'c'], ['g++', 'cpp'], ['gcc', 'c', '-g'], ['g++', 'cpp', '-g']],
  ['gfortran', ...[[], [], ['-g']].map((flags) => ['gfortran', 'fortran', ...flags])],
  ['flang', ...[[], [], [], ['-g']].map((flags) => ['flang-new-19', 'fortran', ...flags])],
];

const versionOf = (gcc) => execFileSync(gcc, ['-dumpfullversion'], { encoding: 'utf8' }).trim();

export async function run(folder) {
  register();
  const { judgeNests } = await import('../../test/support/truth/judge.js');
  let seed = Number(process.env.FAROS_BENCH_SEED ?? 100);
  // The folder of another GCC's programs. That GCC alone is then judged, on the same nests.
  const otherGcc = process.env.FAROS_BENCH_GCC;
  const rows = [];
  for (const [usualName, ...files] of compilers) {
    if (otherGcc && !/^g/i.test(usualName)) {
      seed += files.length;
      continue;
    }
    const version = otherGcc && versionOf(path.resolve(otherGcc, files[0][0]));
    const name = version ? `${usualName} ${version}` : usualName;
    const results = [];
    for (const [command, language, ...flags] of files) {
      const compiler = otherGcc ? path.resolve(otherGcc, command) : command;
      const own = path.join(folder, 'truth', [command, version || [], ++seed].flat().join('-'));
      results.push(
        await judgeNests(own, { compiler, language, flags, seed, count: NESTS_IN_A_FILE }),
      );
    }
    const sum = (key) => results.reduce((total, result) => total + result[key], 0);
    const [wrong, invented, missed] = ['wrong', 'falseLosses', 'missedLosses'].map((key) =>
      results.flatMap((result) => result[key]),
    );
    for (const fault of [...wrong, ...invented, ...missed]) note(fault);
    const share = 1 - wrong.length / sum('verdicts');
    rows.push({
      measure: `${name}, ${files.length * NESTS_IN_A_FILE} nests`,
      ours: `${(100 * share).toFixed(1)}% of ${sum('verdicts')} verdicts right; ${invented.length} false and ${missed.length} missed losses`,
      peer: `${sum('losses')} losses in the machine code; ${sum('unjudged')} loops have no code`,
      target: '99%, and none',
      met: share >= 0.99 && invented.length + missed.length === 0,
    });
  }
  return rows;
}
