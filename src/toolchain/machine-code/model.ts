export type Architecture = 'x86-64' | 'aarch64';

/** A source position. Line and column are 0 where the compiler gave none. */
export interface Frame {
  /** As the debug information has it, which is usually absolute. */
  file: string;
  line: number;
  column: number;
}

/** Where control goes next. A `branch` may also go on, and `stop` is a return or a trap. */
export type Flow = 'next' | 'call' | 'branch' | 'jump' | 'stop';

export interface Instruction {
  /** In an object file, sections are laid one after another, so that no address repeats. */
  address: number;
  mnemonic: string;
  /** Without comments, and without the address that a direct branch or call goes to. */
  operands: string;
  flow: Flow;
  /** Where a direct branch, jump or call goes, if that is in this file. */
  target?: number;
  /** The symbol that is called or jumped to outside the function, without `@plt`. */
  callee?: string;
  /** Whether it works on several elements at once. */
  isVector: boolean;
  /** Its position, and then the calls that it was inlined through. Empty without line tables. */
  frames: readonly Frame[];
}

export interface MachineFunction {
  symbol: string;
  architecture: Architecture;
  start: number;
  /** The first address after it. */
  end: number;
  /** In the order of their addresses. */
  instructions: Instruction[];
}

/** Instructions that always run together. */
export interface Block {
  instructions: Instruction[];
  successors: Block[];
}

/** A cycle in a function's machine code. */
export interface MachineLoop {
  /** With those of its inner loops, in the order of their addresses. */
  blocks: Block[];
  /** The blocks at which it is entered. */
  heads: Block[];
  parent?: MachineLoop;
  children: MachineLoop[];
}
