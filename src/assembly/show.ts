// A loop's copies as they are shown: in order, with source lines, and with labels for addresses.
import { readableName } from '../remarks/demangle.js';
import type { Loop } from '../source/loops/model.js';
import { groupBy, unique } from '../support/collections.js';
import {
  copiesIn,
  scalarCallsOf,
  vectorBitsOf,
  type LoopCopy,
} from '../toolchain/machine-code/copies.js';
import { isPadding } from '../toolchain/machine-code/instruction-sets.js';
import type { Frame, Instruction, MachineFunction } from '../toolchain/machine-code/model.js';
import type { ShownCopy, ShownInstruction } from './model.js';
import type { ShownLoop } from './subject.js';

/** The samples of an instruction, or undefined if its function could not be found in the profile. */
export type Samples = (code: MachineFunction, instruction: Instruction) => number | undefined;

interface Part extends Pick<ShownCopy, 'role' | 'vectorBits' | 'scalarCalls' | 'inlinedAt'> {
  instructions: Instruction[];
}

const roles: ShownCopy['role'][] = ['main', 'remainder', 'fallback'];

/** A function that only starts a parallel region has a few instructions on the loop's lines. */
const FEWEST_UNROLLED = 6;

export function showCopies(
  functions: readonly MachineFunction[],
  subject: ShownLoop,
  isFile: (name: string) => boolean,
  samples?: Samples,
): ShownCopy[] {
  const isInLoop = ({ file, line }: Frame, start: 'line' | 'leadLine' = 'leadLine'): boolean =>
    isFile(file) && subject.wanted.some((loop) => loop[start] <= line && line <= loop.end.line);
  const looped = new Map(functions.map((code) => [code, loopsIn(code, subject, isFile)]));
  const hasLoops = [...looped.values()].some((parts) => parts.length > 0);
  const partsOf = (code: MachineFunction, parts: Part[]): Part[] => {
    if (parts.length === 0 && subject.isStatement) return parts;
    const inCopies = new Set(parts.flatMap(({ instructions }) => instructions));
    const instructions = code.instructions.filter(
      (each) =>
        !inCopies.has(each) &&
        !isPadding(each) &&
        each.frames.some((frame) => isInLoop(frame, 'line')),
    );
    const rest = { vectorBits: vectorBitsOf(code, instructions), scalarCalls: [], instructions };
    if (parts.length > 0) {
      // GCC unrolls a remainder whole, and a short loop may spend all of its time there.
      const isSampled = instructions.some((each) => samples?.(code, each));
      return isSampled ? [...parts, { role: 'outside', ...rest }] : parts;
    }
    if (instructions.length < (hasLoops ? FEWEST_UNROLLED : 1)) return [];
    return [{ role: 'no-loop', ...rest }];
  };
  const placeOf = ({ frames }: Instruction): Pick<ShownInstruction, 'line' | 'inlinedFrom'> => {
    const known = frames.filter(({ line }) => line > 0);
    const own = known.find((each) => isInLoop(each)) ?? known.find(({ file }) => isFile(file));
    const [first] = known;
    const inlinedFrom = first && first !== own ? { file: first.file, line: first.line } : undefined;
    return { line: own?.line, inlinedFrom };
  };
  const copies = [...looped].flatMap(([code, parts]) =>
    partsOf(code, parts).map(({ instructions, ...part }): ShownCopy => {
      const shown = labelled(code, instructions).map(([instruction, text]) => ({
        ...text,
        ...placeOf(instruction),
        isVector: instruction.isVector,
        samples: samples?.(code, instruction),
      }));
      const { symbol } = code;
      const total = shown[0]?.samples === undefined ? undefined : samplesIn(shown);
      return {
        function: readableName(symbol, instructions[0]?.frames.at(-1)?.file),
        symbol,
        ...part,
        samples: total,
        instructions: shown,
      };
    }),
  );
  const byFunction = [...groupBy(copies, ({ symbol }) => symbol).values()];
  const isLeftOver = (same: ShownCopy[]): number => Number(same[0]?.role === 'no-loop');
  return byFunction
    .sort((a, b) => samplesIn(b) - samplesIn(a) || isLeftOver(a) - isLeftOver(b))
    .flat();
}

const samplesIn = (items: readonly { samples?: number }[]): number =>
  items.reduce((sum, { samples = 0 }) => sum + samples, 0);

function loopsIn(
  code: MachineFunction,
  { loops, wanted, text }: ShownLoop,
  isFile: (name: string) => boolean,
): Part[] {
  const all = copiesIn(code, { loops, isFile });
  // A collapsed nest runs as its last loop.
  const collapsed = (loop: Loop): Loop =>
    loops.all[loops.all.indexOf(loop) + loop.collapses - 1] ?? loop;
  const owners = unique(wanted.map((loop) => (all.has(loop) ? loop : collapsed(loop))));
  // With -g, clang inlines a parallel region into a wrapper, at its directive.
  const isCall = ({ file, line }: Frame): boolean =>
    line > 0 && !(isFile(file) && /^\s*#/.test(text.line(line) ?? ''));
  const byRole = (a: LoopCopy, b: LoopCopy): number =>
    roles.indexOf(a.role) - roles.indexOf(b.role) || b.vectorBits - a.vectorBits;
  return owners
    .flatMap((loop) => [
      ...groupBy(all.get(loop) ?? [], ({ callers }) => JSON.stringify(callers)).values(),
    ])
    .flatMap((peers) => peers.sort(byRole))
    .map((copy) => {
      const { role, vectorBits, instructions } = copy;
      const call = copy.callers.findLast(isCall);
      const inlinedAt = call && { file: call.file, line: call.line };
      const scalarCalls = scalarCallsOf(copy).map((symbol) => readableName(symbol));
      return { inlinedAt, role, vectorBits, scalarCalls, instructions };
    });
}

type Text = Pick<ShownInstruction, 'address' | 'text' | 'label' | 'followsGap'>;

/** Labels count from 1 in each copy, and every way out of it is `.Lexit`. */
function labelled(code: MachineFunction, instructions: Instruction[]): [Instruction, Text][] {
  const targets = new Set(instructions.map(({ flow, target }) => flow !== 'call' && target));
  const labels = new Map<number | undefined, string>(
    instructions
      .filter(({ address }) => targets.has(address))
      .map(({ address }, index) => [address, `.L${index + 1}`]),
  );
  const before = new Map(code.instructions.map((each, at) => [each, code.instructions[at - 1]]));
  return instructions.map((instruction, index) => {
    const { address, mnemonic, callee, target, flow } = instruction;
    const unnamed = flow === 'call' ? 'function' : '.Lexit';
    const destination = target === undefined ? undefined : (labels.get(target) ?? unnamed);
    const operands = callee?.length
      ? [flow === 'branch' && instruction.operands, readableName(callee)]
      : [withoutAddresses(instruction), destination];
    const text = `${mnemonic.padEnd(11)} ${operands.filter(Boolean).join(', ')}`.trimEnd();
    const followsGap =
      (index > 0 && before.get(instruction) !== instructions[index - 1]) || undefined;
    return [instruction, { address, text, label: labels.get(address), followsGap }];
  });
}

/** Where constants and globals lie differs from one link to the next. */
function withoutAddresses({ mnemonic, operands }: Instruction): string {
  if (/^adrp?$/.test(mnemonic)) return operands.replace(/, .*/, ', data');
  return operands.replace(/(?:-?0x[\da-f]+)?\(%rip\)/, 'data(%rip)');
}
