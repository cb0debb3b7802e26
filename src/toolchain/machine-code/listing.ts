// Reads what llvm-objdump and binutils' objdump print.
import { functionAt, type Image } from './image.js';
import { instructionSets } from './instruction-sets.js';
import type { Instruction } from './model.js';

const INSTRUCTION = /^\s*([\da-f]+):\s+(\S.*)$/;
const RELOCATION = /^R_\w+\s+(.+?)(?:([+-])0x([\da-f]+))?$/;
const PREFIXES = /^(?:(?:data16|cs|ds|notrack|bnd|addr32|rex64|rex\.\w+|repz?(?=\s+ret))\s+)+/;
const DESTINATION = /(?:^|, )(?:0x)?([\da-f]+)(?: <(.*)>)?$/;

/** Gives a reader of lines, which passes on each instruction. A relocation then completes it. */
export function listingReader(
  image: Image,
  onInstruction: (instruction: Instruction) => void,
): (line: string) => void {
  let last: Instruction | undefined;
  return (line) => {
    const [, address, text] = INSTRUCTION.exec(line) ?? [];
    if (address === undefined || text === undefined) return;
    const relocation = RELOCATION.exec(text);
    if (!relocation) onInstruction((last = parse(parseInt(address, 16), text, image)));
    else if (last && last.flow !== 'next') relocate(last, relocation, image);
  };
}

function parse(address: number, text: string, image: Image): Instruction {
  const set = instructionSets[image.architecture];
  const [mnemonic = '', ...words] = text
    .replace(set.comment, '')
    .replace(PREFIXES, '')
    .split(/\s+/);
  // binutils puts no space between x86 operands. Commas inside an address have none in either.
  const operands = words.join(' ').replace(/,(?! |[^(]*\))/g, ', ');
  const flow = set.flowOf(mnemonic);
  const instruction: Instruction = {
    address,
    mnemonic,
    operands,
    flow,
    isVector: false,
    frames: [],
  };
  if (flow === 'next' || flow === 'stop') {
    instruction.operands = operands.replace(/ <.*>$/, '');
    return instruction;
  }
  const destination = DESTINATION.exec(operands);
  if (destination) {
    instruction.operands = operands.slice(0, destination.index);
    aim(instruction, parseInt(destination[1] ?? '', 16), image, destination[2]);
  } else {
    // A call through the global offset table has its name in the comment.
    const name = /<([^+>]+@[^+>]+)>$/.exec(text)?.[1];
    if (name) instruction.callee = withoutVersion(name);
  }
  return instruction;
}

const withoutVersion = (name: string): string => name.replace(/@.*/, '');

function aim(instruction: Instruction, target: number, { functions }: Image, label?: string): void {
  instruction.target = target;
  const to = functionAt(functions, target);
  const isInside = to === functionAt(functions, instruction.address) && instruction.flow !== 'call';
  const name = to?.symbol ?? (label?.startsWith('*') ? undefined : label && withoutVersion(label));
  instruction.callee = isInside ? undefined : name;
}

/** Until an object is linked, a call seems to go to the instruction after it. */
function relocate(instruction: Instruction, relocation: RegExpExecArray, image: Image): void {
  const [, name = '', sign, digits = '0'] = relocation;
  const [, start] = [...image.placed].find(([section]) => section.name === name) ?? [];
  if (start === undefined) {
    instruction.target = undefined;
    instruction.callee = name;
  } else if (instruction.target !== undefined) {
    // x86 counts from the end of the four bytes that are filled in.
    const offset = parseInt(digits, 16) * (sign === '-' ? -1 : 1);
    aim(instruction, start + offset + (image.architecture === 'x86-64' ? 4 : 0), image);
  }
}
