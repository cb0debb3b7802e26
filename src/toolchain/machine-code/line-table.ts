// Finds the code of some source lines in a large executable, without disassembling all of it.
import { open } from 'node:fs/promises';
import path from 'node:path';
import { inflateSync } from 'node:zlib';
import { sectionsOf } from '../elf.js';

export interface Lines {
  file: string;
  first: number;
  last: number;
}

const [SHF_COMPRESSED, ZLIB, COMPRESSION_HEADER_BYTES] = [0x800, 1, 24];
const [EXTENDED, COPY, ADVANCE_PC, ADVANCE_LINE, CONST_ADD_PC, FIXED_ADVANCE_PC] = [
  0, 1, 2, 3, 8, 9,
];
const [END_SEQUENCE, SET_ADDRESS] = [1, 2];

/**
 * Addresses in DWARF's `.debug_line` that may belong to the lines: each unit that names the file is
 * read, and rows of its other files count too. Undefined if the table cannot be read.
 */
export async function addressesOfLines(file: string, lines: Lines): Promise<number[] | undefined> {
  const handle = await open(file);
  try {
    const sections = await sectionsOf(handle);
    const read = async (name: string): Promise<Buffer> => {
      const { offset = 0, size = 0, flags = 0 } = sections.find((each) => each.name === name) ?? {};
      const { buffer } = await handle.read(Buffer.alloc(size), 0, size, offset);
      return flags & SHF_COMPRESSED ? inflated(buffer) : buffer;
    };
    const [table, names] = [await read('.debug_line'), await read('.debug_line_str')];
    const name = Buffer.from(`${path.basename(lines.file)}\0`);
    // DWARF 5 names a file by its offset among the strings of `.debug_line_str`.
    const marks = [name, ...offsetsOf(name, names)];
    const addresses: number[] = [];
    for (let at = 0; at < table.length;) {
      const unit = table.subarray(at + 4, (at += 4 + table.readUInt32LE(at)));
      if (at > table.length) return undefined;
      readUnit(unit, marks, lines, addresses);
    }
    return addresses;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  } finally {
    await handle.close();
  }
}

function inflated(section: Buffer): Buffer {
  if (section.readUInt32LE(0) !== ZLIB) throw new RangeError('Not compressed with zlib.');
  return inflateSync(section.subarray(COMPRESSION_HEADER_BYTES));
}

/** A linker lets a string be the end of a longer one, so a name may start after any slash. */
function offsetsOf(name: Buffer, names: Buffer): Buffer[] {
  const offsets: Buffer[] = [];
  for (let end = names.indexOf(name); end >= 0; end = names.indexOf(name, end + 1)) {
    for (let at = end; at >= 0 && names[at] !== 0; at--)
      offsets.push(Buffer.from(Uint32Array.of(at).buffer));
  }
  return offsets;
}

function readUnit(unit: Buffer, marks: Buffer[], lines: Lines, addresses: number[]): void {
  const version = unit.readUInt16LE(0);
  let at = version >= 5 ? 8 : 6;
  const header = unit.subarray(at, (at += unit.readUInt32LE(at - 4)));
  if (!marks.some((mark) => header.includes(mark))) return;
  const step = header.readUInt8(0);
  const fields = header.subarray(version >= 4 ? 3 : 2);
  const [lineBase, lineRange, opcodeBase] = [fields.readInt8(0), fields[1] ?? 1, fields[2] ?? 1];
  const number = (isSigned = false): number => {
    for (let [value, scale] = [0, 1]; ; scale *= 128) {
      const byte = unit.readUInt8(at++);
      value += (byte & 127) * scale;
      if (byte < 128) return isSigned && byte & 64 ? value - scale * 128 : value;
    }
  };
  let [address, line] = [0, 1];
  while (at < unit.length) {
    const opcode = unit.readUInt8(at++);
    if (opcode >= opcodeBase) {
      address += step * Math.floor((opcode - opcodeBase) / lineRange);
      line += lineBase + ((opcode - opcodeBase) % lineRange);
    } else if (opcode === EXTENDED) {
      const length = number();
      if (unit[at] === SET_ADDRESS) address = Number(unit.readBigUInt64LE(at + 1));
      if (unit[at] === END_SEQUENCE) line = 1;
      at += length;
    } else if (opcode === ADVANCE_PC) address += step * number();
    else if (opcode === ADVANCE_LINE) line += number(true);
    else if (opcode === CONST_ADD_PC) address += step * Math.floor((255 - opcodeBase) / lineRange);
    else if (opcode === FIXED_ADVANCE_PC) address += unit.readUInt16LE((at += 2) - 2);
    else for (let operands = fields[2 + opcode] ?? 0; operands > 0; operands--) number();
    const isRow = opcode >= opcodeBase || opcode === COPY;
    if (isRow && lines.first <= line && line <= lines.last) addresses.push(address);
  }
}
