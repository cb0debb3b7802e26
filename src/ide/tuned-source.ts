// A source with the edits that the user ticked, and with comments that keep its loops vectorized.
import { createHash } from 'node:crypto';
import { expectationsIn } from '../findings/expectations.js';
import { type Span, applied, spanAfter } from '../fixes/tuning/edits.js';
import type { KeptFix, LineEdit, LoopPlace } from '../fixes/tuning/model.js';
import { isFixedForm, languageOf } from '../source/languages.js';
import { Loops } from '../source/loops/index.js';
import type { Loop } from '../source/loops/model.js';
import { SourceText } from '../source/text.js';

export interface TunedRequest {
  path: string;
  bytes: Uint8Array;
  /** The SHA-256 of the source as it was tuned. */
  hash: string | undefined;
  /** Those that are ticked, of any source. */
  fixes: KeptFix[];
  addsExpectations: boolean;
}

export interface TunedSource {
  bytes: Uint8Array;
  /** The loops of this source that are expected to be vectorized, as the request has them. */
  expected: LoopPlace[];
}

/** Undefined if the source is not the one that was tuned, for which alone the edits are proven. */
export async function tunedSource(request: TunedRequest): Promise<TunedSource | undefined> {
  const { path, hash, fixes, addsExpectations } = request;
  const before = Buffer.from(request.bytes);
  if (createHash('sha256').update(before).digest('hex') !== hash) return undefined;
  const edits = fixes.flatMap((fix) => fix.edits).filter((edit) => edit.path === path);
  const after = applied(before, edits);
  const wanted = fixes.filter((fix) => addsExpectations && fix.isVectorized && fix.path === path);
  if (wanted.length === 0) return { bytes: after, expected: [] };

  const text = new SourceText(after);
  const [old, now] = [await Loops.of(path, new SourceText(before)), await Loops.of(path, text)];
  const newline = /\r\n|\n|\r/.exec(after.toString('latin1'))?.[0] ?? '\n';
  const present = expectationsIn(text).filter(({ word }) => word === 'vectorized');
  const comments = new Map<number, LineEdit>();
  const expected: LoopPlace[] = [];
  for (const fix of wanted) {
    const loop = successorOf(path, old.at(fix), edits, old, now);
    if (!loop || !canBeCommented(loop, now, text)) continue;
    expected.push({ path, line: fix.line, column: fix.column });
    const line = loop.leadLine;
    if (present.some((each) => line - 1 <= each.line && each.line <= loop.headerEnd.line)) continue;
    comments.set(line, { path, line, count: 0, text: commentFor(path, loop, text) + newline });
  }
  return { bytes: applied(after, [...comments.values()]), expected };
}

/** The loop that another became. Undefined if the edits made several of it, as a split does. */
function successorOf(
  path: string,
  loop: Loop | undefined,
  edits: readonly LineEdit[],
  old: Loops,
  now: Loops,
): Loop | undefined {
  if (!loop) return undefined;
  const span = { path, from: loop.leadLine, to: loop.end.line };
  const within = ({ all }: Loops, { from, to }: Span): Loop[] =>
    all.filter(({ line }) => from <= line && line <= to);
  const [before, after] = [within(old, span), within(now, spanAfter(span, edits))];
  return before.length === after.length ? after[before.indexOf(loop)] : undefined;
}

/** A comment names its loop by the line, and would end a macro whose lines are continued. */
function canBeCommented(loop: Loop, { all }: Loops, text: SourceText): boolean {
  const isAlone = all.every((other) => other === loop || other.line !== loop.line);
  return isAlone && !/\\\s*$/.test(text.line(loop.leadLine - 1) ?? '');
}

function commentFor(path: string, loop: Loop, text: SourceText): string {
  // In fixed form, a mark in the sixth column continues the line before.
  const indent = isFixedForm(path) ? '' : (/^[ \t]*/.exec(text.line(loop.line) ?? '')?.[0] ?? '');
  return `${indent}${languageOf(path) === 'fortran' ? '!' : '//'} faros: expect vectorized`;
}
