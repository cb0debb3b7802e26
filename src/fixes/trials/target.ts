// The loop or call that a line means, in the original and again after an edit.
import path from 'node:path';
import type { Analysis } from '../../findings/analysis.js';
import { fateOf } from '../../findings/compare/rules.js';
import { findingsAt, isOnLine } from '../../findings/lookup.js';
import { type Finding, type Verdict, isMiss } from '../../findings/model.js';
import { comparePositions, type Loop } from '../../source/loops/model.js';
import { groupBy } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';

export interface Seen {
  /** With the minor ones. */
  findings: Finding[];
  loops: readonly Loop[];
}

export async function seenIn(analysis: Analysis, file: string): Promise<Seen> {
  const source = analysis.source(file);
  if (!source) return { findings: [], loops: [] };
  const { loops } = await analysis.compiled(source);
  return { findings: await analysis.findingsOf(source, true), loops: loops.all };
}

/** Whether the first reason for a miss is still given after a fix. */
export function keepsObstacle({ reasons: [first] }: Finding, after: Finding): boolean {
  return (
    !first || after.reasons.some(({ name, label }) => name === first.name && label === first.label)
  );
}

/** What became of each loop. One that a macro hides has only the vectorizer's position. */
function fatesIn({ findings }: Seen): Finding[] {
  const loops = findings.filter(({ loop, topic }) => loop ?? topic === 'vectorization');
  return [...groupBy(loops, (finding) => finding.loop ?? finding).values()].flatMap(
    (same) => fateOf(same) ?? [],
  );
}

/** The loop on or around a line, or the one missed loop inside it, or a call that was too costly. */
export function targetAt(seen: Seen, line: number): Finding | undefined {
  const fates = fatesIn(seen);
  const around = findingsAt(fates, line);
  const loop = around.find(isMiss) ?? around[0];
  const call = seen.findings.find(
    (each) => each.line === line && each.advice?.cause === 'inline-cost' && isMiss(each),
  );
  const isOuter = loop?.loop?.isInnermost === false && isMiss(loop);
  if (loop && !isOuter && (isMiss(loop) || !call)) return loop;
  if (call) return call;
  const outer = seen.loops.findLast((each) => each.leadLine <= line && line <= each.headerEnd.line);
  const inner = fates.filter(
    (each) => outer && each !== loop && !isOnLine(each, outer.line) && isWithin(each, outer),
  );
  const missed = inner.filter(isMiss).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  if (missed.length > 1) {
    const lines = missed.map((each) => each.line).join(', ');
    const name = path.basename(missed[0]?.path ?? '');
    throw new UserError(
      `${name}:${line} is an outer loop. Name one of those inside it: lines ${lines}.`,
    );
  }
  return missed[0] ?? loop ?? inner[0];
}

const isWithin = ({ line = 0 }: Finding, outer: Loop): boolean =>
  outer.line < line && line <= outer.end.line;

/**
 * A fix moves lines, so a loop is known by its number. A fix that adds or swaps loops gives the
 * `loopNumbers` of those that stand for the target, and the one that fared worst speaks for them.
 */
export function counterpartOf(
  target: Finding,
  before: Seen,
  after: Seen,
  loopNumbers?: readonly number[],
): Finding | undefined {
  const { loop, line, column, topic, callee } = target;
  if (loop) {
    const fates = fatesIn(after);
    const fateAt = (number: number): Finding | undefined =>
      fates.find((each) => each.loop !== undefined && each.loop === after.loops[number]);
    // A swapped nest may become one call of `memset`, which GCC reports for the outer loop alone.
    const asWhole = (number: number): Finding | undefined => {
      const [outer, inner] = [fateAt(number - 1), after.loops[number]];
      const holds = outer?.loop && inner && comparePositions(inner, outer.loop.end) < 0;
      return loopNumbers && holds && outer.topic === 'idiom' ? outer : undefined;
    };
    const own = (loopNumbers ?? [before.loops.indexOf(loop)]).map(
      (number) => fateAt(number) ?? asWhole(number),
    );
    if (own.includes(undefined)) return undefined;
    const withVerdict = (verdict: Verdict): Finding | undefined =>
      own.find((each) => each?.verdict === verdict);
    return withVerdict('missed') ?? withVerdict('mixed') ?? own[0];
  }
  const same = after.findings.filter(
    (each) => each.topic === topic && each.line === line && each.callee === callee,
  );
  return same.find((each) => each.column === column) ?? same[0];
}

export function missedLinesIn(seen: Seen): number[] {
  return fatesIn(seen)
    .filter(isMiss)
    .flatMap(({ line }) => line ?? [])
    .sort((a, b) => a - b);
}
