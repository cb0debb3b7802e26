import { functionNameOf } from '../../remarks/demangle.js';
import { remarkMessage } from '../../remarks/message.js';
import type { Remark } from '../../remarks/model.js';
import { languageOf } from '../../source/languages.js';
import type { LoopFacts } from '../../source/loops/facts.js';
import { catalogue } from './catalogue.js';
import { contradictionOf } from './contradictions.js';
import type { Audience, Entry, Tip } from './entry.js';
import { distributionReasons } from './loops.js';
import type { Advice, Suggestion } from './types.js';
import { vectorizerNotes } from './vectorizer-outcomes.js';

export type { Advice, Cause, Suggestion } from './types.js';

const mostSuggestions = 3;

const entriesByPassAndName = new Map<string, Entry[]>();
for (const [pass, entries] of Object.entries(catalogue)) {
  for (const entry of entries) {
    for (const name of entry.names) {
      const key = `${pass} ${name}`;
      entriesByPassAndName.set(key, [...(entriesByPassAndName.get(key) ?? []), entry]);
    }
  }
}

const namesIn = (entries: Entry[]): Set<string> => new Set(entries.flatMap(({ names }) => names));
const distributionNames = namesIn(distributionReasons);
const noteNames = namesIn(vectorizerNotes);

/**
 * What a remark means and what to try, or undefined for a name that the catalogue lacks. With the
 * facts of its loop, only the tips that fit that loop are given.
 */
export function adviceFor(remark: Remark, facts?: LoopFacts): Advice | undefined {
  const listed = entryFor(remark);
  if (!listed) return undefined;
  const entry = (facts && contradictionOf(remark, listed, facts)) ?? listed;
  const fits = ({ needs, isForParallelRegion }: Tip): boolean =>
    (!facts || !needs || needs(facts)) &&
    (!isForParallelRegion || functionNameOf(remark.function).kind === 'parallel-region');
  const { label, cause, meaning, tips = [] } = entry;
  const audiences = audiencesOf(remark);
  return {
    label,
    meaning: typeof meaning === 'string' ? meaning : meaning(remark),
    suggestions: tips
      .filter(fits)
      .flatMap((tip) => spell(facts?.isSharedOut ? { ...tip, ...tip.ifSharedOut } : tip, audiences))
      .slice(0, mostSuggestions),
    ...(cause && { cause }),
    ...(entry !== listed && { contradicts: true }),
  };
}

/** Whether a vectorizer record tells why its loop was not vectorized. An unknown name may. */
export function isReason(remark: Remark): boolean {
  const { name } = remark;
  return !(
    noteNames.has(name) ||
    passOf(remark) === 'loop-distribute' ||
    /^(MissedDetails|VectorizationCodeSize|InvalidCost)$|Interleaving|^Scalable/.test(name)
  );
}

export function entryFor(remark: Remark): Entry | undefined {
  const named = (pass: string): Entry[] | undefined =>
    entriesByPassAndName.get(`${pass} ${remark.name}`);
  return (named(remark.pass) ?? named(passOf(remark)))?.find(({ when }) => {
    if (when instanceof RegExp) return when.test(remarkMessage(remark));
    return when?.(remark) ?? true;
  });
}

/** LLVM leaves the pass of a reason empty when a pragma asked for the transformation. */
function passOf({ pass, name }: Remark): string {
  if (pass === '') return distributionNames.has(name) ? 'loop-distribute' : 'loop-vectorize';
  return pass === 'vect' ? 'loop-vectorize' : pass;
}

/** The audiences that a remark's reader belongs to, the narrowest first. */
function audiencesOf(remark: Remark): Audience[] {
  const language = languageOf(remark.location?.file ?? '');
  const isGcc = remark.pass === 'vect';
  if (language === 'fortran' || /^_Q[A-Z]/.test(remark.function)) {
    return [isGcc ? 'gfortran' : 'flang', 'fortran', 'any'];
  }
  if (language === 'rust' || /^_R[A-Z]|17h[0-9a-f]{16}E$/.test(remark.function)) {
    return ['rust', 'any'];
  }
  if (language === 'other' || language === 'llvm') return ['any'];
  return [isGcc ? 'gcc' : 'clang', 'c', 'any'];
}

function spell(tip: Tip, audiences: Audience[]): Suggestion[] {
  const text = audiences.map((audience) => tip[audience]).find(Boolean);
  if (!text) return [];
  return [tip.promise ? { text, promise: tip.promise } : { text }];
}
