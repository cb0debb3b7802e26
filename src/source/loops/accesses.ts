// A cautious look at a loop's subscripts, as text. It can say "these never meet" or "these may", and
// serves advice. A rewrite needs the proof that src/fixes makes from the syntax tree.
import type { LoopCode } from './code.js';

export interface Access {
  /** As written, on one line: `a[i + 1]`. */
  text: string;
  /** What is subscripted: `a`, `grid->cells`. */
  array: string;
  /** Without spaces. */
  subscripts: string[];
  isWrite: boolean;
}

const mostAccesses = 400;

export function accessesIn({ body, isFortran }: LoopCode): Access[] {
  const accesses: Access[] = [];
  for (const name of body.matchAll(/[A-Za-z_]\w*(?:(?:\.|->|%)\w+)*\s*(?=[[(])/g)) {
    if (accesses.length >= mostAccesses) break;
    const groups: string[] = [];
    let end = name.index + name[0].length;
    for (let close; (close = closerOf(body, end)) !== undefined; end = close + 1) {
      groups.push(body.slice(end + 1, close));
    }
    const member = /^(?:(?:\.|->|%)\w+)*/.exec(body.slice(end, end + 200))?.[0] ?? '';
    const after = body.slice(end + member.length, end + member.length + 40);
    const isWrite =
      /^\s*(?:(?:[-+*/%&|^]|<<|>>)?=(?!=)|\+\+|--)/.test(after) && !keyword.test(name[0]);
    accesses.push({
      text: body.slice(name.index, end + member.length).replace(/\s+/g, ' '),
      array: name[0].trim() + member,
      subscripts: groups.flatMap(topLevelParts),
      isWrite:
        isWrite ||
        (!isFortran && /(?:\+\+|--)\s*$/.test(body.slice(Math.max(0, name.index - 4), name.index))),
    });
  }
  return accesses;
}

const keyword = /^(?:if|while|for|switch|return)\s*$/;

function closerOf(code: string, at: number): number | undefined {
  if (code[at] !== '[' && code[at] !== '(') return undefined;
  for (let index = at, depth = 0; index < Math.min(code.length, at + 1000); index++) {
    if ('[('.includes(code.charAt(index))) depth++;
    else if (')]'.includes(code.charAt(index)) && --depth === 0) return index;
  }
  return undefined;
}

function topLevelParts(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const char of list.replace(/\s+/g, '')) {
    depth += Number('[('.includes(char)) - Number(')]'.includes(char));
    if (char === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += char;
  }
  return parts;
}

export const isLookedUp = (subscript: string): boolean => /\w[[(]/.test(subscript);

/** A write, and an access to the same array that another iteration may aim at the same element. */
export interface Overlap {
  write: Access;
  other: Access;
}

/** `varies` tells whether a subscript differs between iterations. */
export function overlapIn(
  accesses: readonly Access[],
  varies: (subscript: string) => boolean,
): Overlap | undefined {
  const isNumber = (text = ''): boolean => /^\d+$/.test(text);
  const staysApart = (a: Access, b: Access): boolean =>
    a.subscripts.some((ours, dimension) => {
      const theirs = b.subscripts[dimension];
      return ours === theirs ? varies(ours) : isNumber(ours) && isNumber(theirs);
    });
  // Where a subscript is read from an array, the source shows nothing either way.
  const direct = accesses.filter(
    ({ subscripts }) => !subscripts.some((each) => isLookedUp(each) && varies(each)),
  );
  for (const write of direct.filter(({ isWrite }) => isWrite)) {
    const others = direct.filter(
      (other) => other.array === write.array && !staysApart(write, other),
    );
    const other = others.find(({ text }) => text !== write.text) ?? others[0];
    if (other) return { write, other };
  }
  return undefined;
}
