// Runs the candidates for thousands of random kernels against their originals.
import { register } from 'tsx/esm/api';
import { note } from '../lib/process.js';

const [FILES, KERNELS] = [Number(process.env.FAROS_BENCH_FILES ?? 20), 100];
const compilers = ['clang-19', 'gcc', 'clang++-19', 'g++'];
const types = ['float', 'unsigned', 'double'];

export async function run() {
  register();
  const { checkKernels } = await import('./fixes/check.js');
  const all = [];
  for (let file = 0; file < FILES; file++) {
    const seeds = Array.from({ length: KERNELS }, (_, number) => file * KERNELS + number);
    const [compiler, type] = [compilers, types].map((list) => list[file % list.length]);
    const candidates = await checkKernels({ seeds, compiler, type });
    for (const { kernel, names, text, wrong } of candidates.filter((each) => each.wrong))
      note(
        `${names} is wrong for seed ${kernel.seed} (${compiler}, ${type}, ${wrong}):\n${kernel.text}${text}`,
      );
    all.push(...candidates);
  }
  const counts = new Map();
  for (const { names } of all) counts.set(names[0], (counts.get(names[0]) ?? 0) + 1);
  note([...counts].map(([name, count]) => `${name} ${count}`).join(', '));
  const wrong = all.filter((each) => each.wrong).length;
  const measure = `Candidates that change a result, for ${FILES * KERNELS} random kernels`;
  return [{ measure, ours: `${wrong} of ${all.length}`, target: '0', met: wrong === 0 }];
}
