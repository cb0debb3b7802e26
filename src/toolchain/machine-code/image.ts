// An ELF file's functions, each at an address of its own.
import { chmod, copyFile, open, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import { countWhile } from '../../support/collections.js';
import { UserError, whyUnreadable } from '../../support/errors.js';
import { sectionsOf, type Section } from '../elf.js';
import type { Architecture } from './model.js';

export interface FunctionSymbol {
  symbol: string;
  start: number;
  end: number;
}

export interface Image {
  /** The file to give to tools. For an object, it is a copy. */
  file: string;
  architecture: Architecture;
  isObject: boolean;
  hasLines: boolean;
  /** By address. A function with several names stands once for each. */
  functions: FunctionSymbol[];
  /** Where each section of code starts, in an object. */
  placed: Map<Section, number>;
}

/** A file of another format or for another processor. */
export class UnreadableCode extends UserError {}

const machines: Record<number, Architecture> = { 62: 'x86-64', 183: 'aarch64' };
const [ET_REL, SHT_SYMTAB, SHT_DYNSYM, SHF_EXECINSTR, STT_FUNC] = [1, 2, 11, 4, 2];
const [SYMBOL_BYTES, SECTION_BYTES, FIRST_ADDRESS, ALIGNMENT] = [24, 64, 0x1000, 64];

/** `scratch` gets the copy of an object file. */
export async function imageOf(file: string, scratch: string): Promise<Image> {
  const handle = await open(file).catch((error: unknown) => {
    throw new UserError(`Cannot read ${file}: ${whyUnreadable(error)}.`);
  });
  try {
    const head = await read(handle, { offset: 0, size: 64 });
    const isElf = head.toString('latin1', 0, 6) === '\x7fELF\x02\x01';
    const architecture = isElf ? machines[head.readUInt16LE(0x12)] : undefined;
    if (!architecture)
      throw new UnreadableCode(`${file} is not an ELF file for x86-64 or AArch64.`);
    const sections = await sectionsOf(handle);
    const isObject = head.readUInt16LE(0x10) === ET_REL;
    const copy = path.join(scratch, 'placed.o');
    const table = Number(head.readBigUInt64LE(0x28));
    const end = table + sections.length * SECTION_BYTES;
    if (end > (await handle.stat()).size) throw new RangeError('The section table is not whole.');
    const placed = isObject ? await place(file, copy, sections, table) : new Map<Section, number>();
    return {
      file: isObject ? copy : path.resolve(file),
      architecture,
      isObject,
      hasLines: sections.some(({ name }) => /^\.(z?debug_line|gnu_debuglink)$/.test(name)),
      functions: await functionsOf(handle, sections, placed),
      placed,
    };
  } catch (error) {
    if (error instanceof RangeError) throw new UserError(`${file} is damaged or cut short.`);
    throw error;
  } finally {
    await handle.close();
  }
}

/**
 * Each section of an object starts at 0, and C++ has one for each template, so an address alone
 * would not tell a symbolizer which code is meant. The copy gives each section its own addresses.
 */
async function place(
  file: string,
  copy: string,
  sections: Section[],
  table: number,
): Promise<Image['placed']> {
  await copyFile(file, copy);
  await chmod(copy, 0o600);
  const handle = await open(copy, 'r+');
  try {
    const entries = await read(handle, { offset: table, size: sections.length * SECTION_BYTES });
    const placed: Image['placed'] = new Map();
    let next = FIRST_ADDRESS;
    for (const [index, section] of sections.entries()) {
      // LLVM does not relocate this index, and does without it when it has no name.
      if (section.name === '.debug_aranges') entries.writeUInt32LE(0, index * SECTION_BYTES);
      if (!(section.flags & SHF_EXECINSTR)) continue;
      placed.set(section, next);
      entries.writeBigUInt64LE(BigInt(next), index * SECTION_BYTES + 0x10);
      next += (Math.floor(section.size / ALIGNMENT) + 1) * ALIGNMENT;
    }
    await handle.write(entries, 0, entries.length, table);
    return placed;
  } finally {
    await handle.close();
  }
}

async function functionsOf(
  handle: FileHandle,
  sections: Section[],
  placed: Image['placed'],
): Promise<FunctionSymbol[]> {
  const table =
    sections.find(({ type }) => type === SHT_SYMTAB) ??
    sections.find(({ type }) => type === SHT_DYNSYM);
  const strings = table?.type === SHT_SYMTAB ? '.strtab' : '.dynstr';
  const nameSection = sections.find(({ name }) => name === strings);
  if (!table || !nameSection) return [];
  const [entries, names] = [await read(handle, table), await read(handle, nameSection)];
  const functions: FunctionSymbol[] = [];
  for (let at = 0; at + SYMBOL_BYTES <= entries.length; at += SYMBOL_BYTES) {
    const section = sections[entries.readUInt16LE(at + 6)];
    const size = Number(entries.readBigUInt64LE(at + 16));
    const isFunction = (entries.readUInt8(at + 4) & 0xf) === STT_FUNC;
    if (!isFunction || size === 0 || !section || !(section.flags & SHF_EXECINSTR)) continue;
    const nameAt = entries.readUInt32LE(at);
    const symbol = names.toString('utf8', nameAt, names.indexOf(0, nameAt));
    const start = Number(entries.readBigUInt64LE(at + 8)) + (placed.get(section) ?? 0);
    functions.push({ symbol, start, end: start + size });
  }
  return functions.sort((a, b) => a.start - b.start);
}

async function read(
  handle: FileHandle,
  { offset, size }: Pick<Section, 'offset' | 'size'>,
): Promise<Buffer> {
  const buffer = Buffer.alloc(size);
  await handle.read(buffer, 0, size, offset);
  return buffer;
}

/** The last of `items` that starts at or before an address. They are sorted by `startOf`. */
export function lastAtOrBefore<Item>(
  items: readonly Item[],
  address: number,
  startOf: (item: Item) => number,
): Item | undefined {
  return items[countWhile(items, (item) => startOf(item) <= address) - 1];
}

/** The one of `functions`, sorted by address, that holds an address. */
export function functionAt<Each extends FunctionSymbol>(
  functions: readonly Each[],
  address: number,
): Each | undefined {
  const found = lastAtOrBefore(functions, address, ({ start }) => start);
  return found && address < found.end ? found : undefined;
}
