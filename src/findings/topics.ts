import { type Remark, argOf, kindOf } from '../remarks/model.js';
import type { Outcome, Topic } from './model.js';

type Head = Pick<Remark, 'tag' | 'pass' | 'name'>;

const topicByPass = new Map<string, Topic>([
  // The vectorizer leaves its name out when a pragma asked for it. `vect` is GCC's.
  ['loop-vectorize', 'vectorization'],
  ['', 'vectorization'],
  ['vect', 'vectorization'],
  ['loop-idiom', 'idiom'],
  ['inline', 'inlining'],
  ['always-inline', 'inlining'],
  ['sil-inliner', 'inlining'],
  ['loop-unroll', 'unrolling'],
  ['loop-unroll-and-jam', 'unrolling'],
  ['regalloc', 'spills'],
  ['loop-distribute', 'distribution'],
  ['loop-delete', 'deletion'],
  ['licm', 'hoisting'],
  ['gvn', 'aliasing'],
  ['slp-vectorizer', 'slp'],
  ['openmp-opt', 'openmp'],
]);

export function topicOf({ pass, name }: Head): Topic {
  if (pass !== 'transform-warning') return topicByPass.get(pass) ?? 'other';
  if (/Unroll/.test(name)) return 'unrolling';
  return /Distribution/.test(name) ? 'distribution' : 'vectorization';
}

export function isVectorizer({ pass }: Head): boolean {
  return topicByPass.get(pass) === 'vectorization';
}

/** Passes that measure the code, and decide nothing about it. */
const bookkeepers = new Set([
  'asm-printer',
  'prologepilog',
  'size-info',
  'stack-frame-layout',
  'annotation-remarks',
  'TTI',
]);

export function isBookkeeping({ pass }: Head): boolean {
  return bookkeepers.has(pass);
}

/** Passes that speak of single instructions, by the thousand. */
export const isAboutInstruction = ({ pass }: Head): boolean =>
  pass === 'gvn' || pass === 'licm' || pass === 'slp-vectorizer';

const loopTopics = new Set(['vectorization', 'idiom', 'unrolling', 'distribution', 'deletion']);

/** Whether the remark is about a whole loop, rather than about a call or an instruction. */
export function isAboutLoop(remark: Head): boolean {
  const topic = topicOf(remark);
  if (topic === 'spills') return remark.name.startsWith('Loop');
  return loopTopics.has(topic);
}

export function verdictOf(remark: Head): Outcome['verdict'] {
  if (isVectorizer(remark)) return remark.name === 'Vectorized' ? 'applied' : 'missed';
  const kind = kindOf(remark.tag);
  if (kind === 'analysis' || isBookkeeping(remark)) return 'note';
  return kind === 'passed' ? 'applied' : 'missed';
}

/** How many values a register allocator's remark says were stored to the stack. */
export function spillsOf(remark: Remark): number {
  const countOf = (key: string): number => Number(argOf(remark, key)?.value ?? 0);
  return countOf('NumSpills') + countOf('NumFoldedSpills');
}
