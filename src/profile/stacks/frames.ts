// A binary's .eh_frame: where its functions lie, and where each keeps its return address.
// Optimized code has no frame pointers. Unwinding inside the program is unsafe in a signal handler,
// and `perf script` takes a millisecond for a stack. So both samplers copy stacks, to be read here.
import { countWhile } from '../../support/collections.js';
import type { Binary } from './binary.js';
import { Cursor } from './cursor.js';

const REGISTERS = { 'x86-64': { sp: 7, fp: 6 }, aarch64: { sp: 31, fp: 29 } };
const [OP_BREG0, OP_DEREF, PC_RELATIVE] = [0x70, 0x06, 0x10];

/** An address: the stack pointer, the frame pointer or the frame's base, plus an offset. */
export interface Slot {
  from: 'sp' | 'fp' | 'base';
  offset: number;
  /** The address is the value stored there. GCC does so where it aligns the stack for AVX. */
  isIndirect?: boolean;
}

/** How to step from one instruction to its caller. What is absent is still in its register. */
export interface Rule {
  base?: Slot;
  returnAddress?: Slot | 'lost';
  framePointer?: Slot | 'lost';
}

export interface Extent {
  start: number;
  end: number;
}

interface Common {
  codeUnit: number;
  dataUnit: number;
  returnRegister: number;
  pointerCode: number;
  hasExtras: boolean;
  program: Extent;
}

interface Entry extends Extent {
  common: Common;
  program: Extent;
}

export class FrameTable {
  private readonly bytes: Buffer;
  private readonly entries: Entry[] = [];
  private readonly registers: { sp: number; fp: number } | undefined;

  constructor(binary: Binary) {
    const { machine } = binary;
    this.registers = machine && REGISTERS[machine];
    this.bytes = binary.contentOf('.eh_frame') ?? Buffer.alloc(0);
    unlessDamaged(() => this.readEntries(binary.section('.eh_frame')?.address ?? 0));
    this.entries.sort((a, b) => a.start - b.start);
  }

  /** The function that holds an address. */
  functionAt(address: number): Extent | undefined {
    return this.entryAt(address);
  }

  ruleAt(address: number): Rule | undefined {
    const entry = this.entryAt(address);
    if (!entry || !this.registers) return undefined;
    return unlessDamaged(() => {
      const initial = this.run(entry.common.program, entry.common, {}, Infinity);
      return initial && this.run(entry.program, entry.common, initial, address - entry.start);
    });
  }

  private entryAt(address: number): Entry | undefined {
    const entry = this.entries[countWhile(this.entries, ({ start }) => start <= address) - 1];
    return entry && address < entry.end ? entry : undefined;
  }

  private readEntries(sectionAddress: number): void {
    const commons = new Map<number, Common>();
    for (const cursor = new Cursor(this.bytes, 0); cursor.at < this.bytes.length;) {
      const begin = cursor.at;
      const end = begin + 4 + cursor.unsigned(4);
      if (end === cursor.at) continue;
      const distance = cursor.unsigned(4);
      const common = commons.get(begin + 4 - distance);
      if (distance === 0) commons.set(begin, readCommon(cursor, end));
      else if (common) {
        const origin = common.pointerCode & PC_RELATIVE ? sectionAddress + cursor.at : 0;
        const start = origin + cursor.encoded(common.pointerCode);
        const size = cursor.encoded(common.pointerCode);
        if (common.hasExtras) cursor.skip(cursor.leb());
        this.entries.push({ start, end: start + size, common, program: { start: cursor.at, end } });
      }
      cursor.at = end;
    }
  }

  /** Runs DWARF's call frame instructions up to `target` bytes into the function. */
  private run(program: Extent, common: Common, initial: Rule, target: number): Rule | undefined {
    const cursor = new Cursor(this.bytes, program.start);
    const remembered: Rule[] = [];
    let rule = { ...initial };
    const keyOf = (register: number): 'returnAddress' | 'framePointer' | undefined => {
      if (register === common.returnRegister) return 'returnAddress';
      return register === this.registers?.fp ? 'framePointer' : undefined;
    };
    const set = (register: number, slot: Slot | 'lost' | 'initial' | undefined): void => {
      const key = keyOf(register);
      if (key) rule[key] = slot === 'initial' ? initial[key] : slot;
    };
    const saved = (units: number): Slot => ({ from: 'base', offset: units * common.dataUnit });
    let baseOffset = initial.base?.offset ?? 0;
    const setBase = (from: Slot['from'] | undefined, offset: number): void => {
      baseOffset = offset;
      rule.base = from && { from, offset };
    };
    for (let place = 0; cursor.at < program.end && place <= target;) {
      const op = cursor.unsigned(1);
      if (op >> 6 === 1) place += (op & 63) * common.codeUnit;
      else if (op >> 6 === 2) set(op & 63, saved(cursor.leb()));
      else if (op >> 6 === 3) set(op & 63, 'initial');
      else if (op >= 0x02 && op <= 0x04) place += cursor.unsigned(1 << (op - 2)) * common.codeUnit;
      else if (op === 0x05 || op === 0x11) set(cursor.leb(), saved(cursor.leb(op === 0x11)));
      else if (op === 0x06) set(cursor.leb(), 'initial');
      else if (op === 0x07) set(cursor.leb(), 'lost');
      else if (op === 0x08) set(cursor.leb(), undefined);
      else if (op === 0x09 || op === 0x14 || op === 0x15) {
        set(cursor.leb(), 'lost');
        cursor.leb();
      } else if (op === 0x0a) remembered.push({ ...rule });
      else if (op === 0x0b) {
        rule = remembered.pop() ?? rule;
        baseOffset = rule.base?.offset ?? 0;
      } else if (op === 0x0c) setBase(this.nameOf(cursor.leb()), cursor.leb());
      else if (op === 0x0d) setBase(this.nameOf(cursor.leb()), baseOffset);
      else if (op === 0x0e) setBase(rule.base?.from, cursor.leb());
      else if (op === 0x0f) rule.base = this.expression(cursor);
      else if (op === 0x10 || op === 0x16) set(cursor.leb(), this.expression(cursor) ?? 'lost');
      else if (op === 0x12) setBase(this.nameOf(cursor.leb()), cursor.leb(true) * common.dataUnit);
      else if (op === 0x13) setBase(rule.base?.from, cursor.leb(true) * common.dataUnit);
      else if (op === 0x2e) cursor.leb();
      else if (op !== 0x00 && op !== 0x2d) return undefined;
    }
    return rule;
  }

  private nameOf(register: number): Slot['from'] | undefined {
    if (register === this.registers?.sp) return 'sp';
    return register === this.registers?.fp ? 'fp' : undefined;
  }

  /** Knows a register plus an offset, perhaps loaded from. The PLT's longer expression starts so too. */
  private expression(cursor: Cursor): Slot | undefined {
    const size = cursor.leb();
    const inner = new Cursor(this.bytes, cursor.skip(size));
    const from = this.nameOf(inner.unsigned(1) - OP_BREG0);
    if (!from) return undefined;
    const offset = inner.leb(true);
    return { from, offset, isIndirect: inner.at < cursor.at && inner.unsigned(1) === OP_DEREF };
  }
}

function readCommon(cursor: Cursor, end: number): Common {
  cursor.skip(1);
  const letters = cursor.text();
  const [codeUnit, dataUnit, returnRegister] = [cursor.leb(), cursor.leb(true), cursor.leb()];
  const hasExtras = letters.startsWith('z');
  const size = hasExtras ? cursor.leb() : 0;
  const program = { start: cursor.at + size, end };
  let pointerCode = 0;
  for (const letter of letters) {
    if (letter === 'R') pointerCode = cursor.unsigned(1);
    else if (letter === 'P') cursor.encoded(cursor.unsigned(1));
    else if (letter === 'L') cursor.skip(1);
  }
  return { codeUnit, dataUnit, returnRegister, pointerCode, hasExtras, program };
}

function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
