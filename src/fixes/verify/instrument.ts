// Makes the texts of a watched program: the user's sources, with the probes of all promises in them.
import { readFileSync } from 'node:fs';
import type { Finding } from '../../findings/model.js';
import { uniqueBy } from '../../support/collections.js';
import { fortranLoopAt, fortranPlaceOf } from '../fortran/loop.js';
import { withParsedLoop } from '../propose.js';
import { Draft } from '../syntax/draft.js';
import type { Toolchain } from '../toolchain.js';
import { C_PRELUDE, cProbe } from './c-probe.js';
import { fortranProbe } from './fortran-probe.js';
import type { Checkable, Piece, Probe } from './model.js';

/** Undefined for a loop whose text cannot be followed. */
export function probeOf(
  promised: Checkable,
  site: number,
  finding: Finding,
  toolchain: Toolchain,
): Promise<Probe | undefined> {
  const miss = { finding, neighbours: [], toolchain, read: (file: string) => readFileSync(file) };
  return withParsedLoop(miss, ({ parsed }) => {
    if (parsed) {
      const { names, pieces } = cProbe(promised, site, parsed);
      return Promise.resolve({
        names,
        pieces: [{ at: 0, text: `${C_PRELUDE}\n`, rank: -1 }, ...pieces],
      });
    }
    const loop = promised.kind === 'independence' ? fortranLoopAt(fortranPlaceOf(miss)) : undefined;
    return Promise.resolve(loop && fortranProbe(site, loop));
  });
}

export interface Instrumented {
  text: Buffer;
  /** The user's line for a line of `text`. */
  lineOf: (line: number) => number;
}

export function instrumented(file: string, all: readonly Piece[]): Instrumented {
  const draft = new Draft(file, readFileSync(file));
  const pieces = uniqueBy(all, (piece) => JSON.stringify(piece)).sort(
    (a, b) => a.at - b.at || a.rank - b.rank,
  );
  // Of two edits at one offset, the one that is given later comes first.
  const edits = pieces
    .toReversed()
    .map(({ at, text, drops = 0 }) => ({ start: at, end: at + drops, text }));
  const breaksIn = (text: string): number => text.split('\n').length - 1;
  const added: number[] = [];
  for (const { at, text } of pieces) {
    for (let count = breaksIn(text); count > 0; count--)
      added.push(breaksIn(draft.text.slice(0, at)) + added.length + 1);
  }
  return {
    text: draft.with(edits).get(file) ?? Buffer.alloc(0),
    lineOf: (line) => line - added.filter((each) => each < line).length,
  };
}
