// What the machine code says became of a generated loop. It looks for the body's own arithmetic, which
// a copy of the loop that does no work lacks.
import { groupBy } from '../../../src/support/collections.js';
import { isPacked, lanesOf, readAssembly } from './machine-code.js';

/** A division may be given the line of its loop. It is then the work of the nest's only leaf. */
function workLine(line, nests) {
  const nest = nests.find(({ first, last }) => first <= line && line <= last);
  const work = nest?.loops.flatMap((loop) => (loop.body === 'copy' ? [] : (loop.work ?? [])));
  return work?.length === 1 ? work[0] : line;
}

export class Oracle {
  #byLine;

  constructor(assembly, nests) {
    const instructions = readAssembly(assembly);
    this.#byLine = groupBy(instructions, ({ op, line }) =>
      /^vdiv/.test(op) ? workLine(line, nests) : line,
    );
    this.packedSums = new Set(
      instructions
        .filter(({ op }) => /^vaddp/.test(op))
        .map(({ loops }) => loops.at(-1)?.[0] ?? loops),
    );
  }

  #workAt(line, body) {
    const pattern = body === 'copy' ? /^(?:call|jmp)\w* .*mem|^rep|^v?mov\w* %\w+, .*\(/ : /^vdiv/;
    return (this.#byLine.get(line) ?? []).filter(({ op, operands }) =>
      pattern.test(`${op} ${operands}`),
    );
  }

  /** `vector`, `partly` or `scalar` for an innermost loop, and `absent` if its work is not found. */
  stateOf({ work, body }) {
    const states = work.map((line, index) => {
      const found = this.#workAt(line, body);
      if (found.length === 0) return 'absent';
      if (body === 'copy')
        return found.some(({ op }) => /^(?:call|jmp|rep|vmov(?:[ua]p|dq))/.test(op))
          ? 'vector'
          : 'scalar';
      const packed = found.filter(isPacked);
      if (packed.length === 0) return 'scalar';
      // Packed code cannot do a recurrence, so it is a copy behind a test that unit strides fail.
      if (body === 'recurrence' || (body === 'switched' && index === 1)) return 'partly';
      const addsPacked = ({ loops }) => this.packedSums.has(loops.at(-1)?.[0] ?? loops);
      return body !== 'sum' || packed.some(addsPacked) ? 'vector' : 'partly';
    });
    const [only, ...others] = new Set(states.filter((state) => state !== 'absent'));
    return others.length > 0 ? 'partly' : (only ?? 'absent');
  }

  /** For each machine loop with a leaf's work, and the code outside all: how many elements a pass does. */
  #passesOf({ work, body }) {
    const found = work.flatMap((line) => this.#workAt(line, body));
    return [...groupBy(found, ({ loops }) => loops.at(-1)).values()].map((same) =>
      same.reduce((sum, each) => sum + lanesOf(each), 0),
    );
  }

  isUnrolled(leaf) {
    if (leaf.trips === 0) return false;
    return leaf.body === 'copy'
      ? leaf.trips <= 16
      : this.#passesOf(leaf).some((n) => n >= leaf.trips);
  }

  isStillLoop(leaf) {
    return this.#passesOf(leaf).some((elements) => elements % leaf.trips !== 0);
  }
}
