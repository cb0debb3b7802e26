// Proposes fixes for one file of kernels as a trial would, and runs them all, whether or not they get
// their loop vectorized. Candidates with the same flags share a compile. It needs tsx.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { proposeCandidates } from '../../../src/fixes/propose.js';
import { targetAt } from '../../../src/fixes/trials/target.js';
import { findOriginal } from '../../../src/fixes/trials/trial.js';
import { groupBy } from '../../../src/support/collections.js';
import { withScratch } from '../../../src/support/scratch.js';
import { driverFor, preludeFor } from './driver.js';
import { kernelOf } from './kernels.js';

// Fused multiplications would round differently wherever a statement moves.
const commonFlags = ['-O3', '-march=native', '-ffp-contract=off', '-w'];

/** Gives each candidate with its `kernel`, `names`, `text` and, if it changes a result, `wrong`. */
export function checkKernels({ seeds, compiler, type, tamper = (text) => text }) {
  const isCpp = compiler.includes('++');
  const extension = isCpp ? 'cpp' : 'c';
  const named = (text, name) =>
    text.replace('void kernel(', `${isCpp ? 'extern "C" ' : ''}void ${name}(`);
  return withScratch(async (folder) => {
    const call = (file, ...args) =>
      execFileSync(file, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
    const write = (name, texts) => {
      writeFileSync(path.join(folder, name), preludeFor(type) + texts.join(''));
      return name;
    };
    const kernels = seeds.map(kernelOf);
    const originals = write(
      `originals.${extension}`,
      kernels.map(({ text, seed }) => named(text, `original${seed}`)),
    );
    const candidates = await candidatesFor(kernels, path.join(folder, originals), compiler, type);

    call(compiler, '-O0', '-w', '-c', originals, '-o', 'originals.o');
    const objects = [...groupBy(candidates, ({ flags }) => flags.join(' ')).values()].map(
      (same, number) => {
        const texts = same.map((each) =>
          named(tamper(each.text), `candidate${candidates.indexOf(each)}`),
        );
        const source = write(`candidates${number}.${extension}`, texts);
        call(compiler, ...commonFlags, ...same[0].flags, '-c', source, '-o', `${number}.o`);
        return `${number}.o`;
      },
    );
    const pairs = candidates.map(({ kernel, promises, flags }, number) => ({
      original: `original${kernel.seed}`,
      candidate: `candidate${number}`,
      isNest: kernel.isNest,
      // What is proven must also hold where the arrays overlap.
      overlaps: kernel.mayOverlap && promises.length === 0,
      mayRound:
        type !== 'unsigned' &&
        (flags.includes('-ffast-math') || promises.some(({ about }) => about === 'rounding')),
    }));
    writeFileSync(path.join(folder, 'driver.c'), driverFor(type, pairs));
    call('gcc', '-O1', '-w', 'driver.c', 'originals.o', ...objects, '-lm', '-o', 'driver');
    for (const [, number, input] of call('./driver').matchAll(/^(\d+) (.*)$/gm))
      candidates[number].wrong = input;
    return candidates;
  });
}

async function candidatesFor(kernels, file, compiler, type) {
  const root = path.dirname(file);
  const ignore = () => undefined;
  const context = {
    root,
    signal: new AbortController().signal,
    emit: ignore,
    warn: ignore,
    detail: ignore,
  };
  const prelude = preludeFor(type);
  const linesOf = (text) => text.split('\n').slice(0, -1);
  let above = linesOf(prelude).length;
  const places = kernels.map((kernel) => {
    const lines = linesOf(kernel.text);
    const shift = above - linesOf(prelude).length;
    const line = above + lines.findLastIndex((each) => each.includes('for (')) + 1;
    above += lines.length;
    return { kernel, line, shift };
  });
  const { seen, command } = await firstOriginal(
    places,
    { file, command: [compiler, ...commonFlags] },
    context,
  );
  const language = compiler.includes('++') ? 'c++' : 'c';
  const toolchain = { family: command.family, language, flags: commonFlags, hasOpenMP: false };
  const found = [];
  for (const { kernel, line, shift } of places) {
    const target = targetAt(seen, line);
    if (!target?.loop) continue;
    // Each kernel is edited in a text of its own, so that a candidate is that one function.
    const finding = { ...target, loop: { ...target.loop, line: target.loop.line - shift } };
    const read = () => Buffer.from(prelude + kernel.text);
    const { candidates } = await proposeCandidates({ finding, neighbours: [], toolchain, read });
    for (const { names, files, flags, promises } of candidates) {
      if (kernel.hidesDependence && promises.some(({ kind }) => kind === 'independence')) continue;
      const text = files.get(file)?.toString().slice(prelude.length) ?? kernel.text;
      found.push({ kernel, names, text, flags, promises });
    }
  }
  return found;
}

/** The compiler says nothing about a loop that it finds to do nothing, so any kernel's line will do. */
async function firstOriginal([{ line }, ...others], request, context) {
  try {
    return await findOriginal({ ...request, line }, context.root, context);
  } catch (error) {
    if (others.length === 0 || !/said nothing/.test(error.message)) throw error;
    return firstOriginal(others, request, context);
  }
}
