import { open, type FileHandle } from 'node:fs/promises';

export interface ElfFacts {
  textBytes?: number;
  /** The tools that signed the `.comment` section. */
  producers: string[];
}

export interface Section {
  name: string;
  type: number;
  flags: number;
  /** Where it is loaded, in the file's own addresses. */
  address: number;
  offset: number;
  size: number;
}

const LARGEST_READ = 1 << 24;

/** Reads the section table of a 64-bit ELF file. Anything else, such as a script, has no facts. */
export async function readElf(file: string): Promise<ElfFacts> {
  const handle = await open(file);
  try {
    return await readSections(handle);
  } catch (error) {
    if (error instanceof RangeError) return { producers: [] };
    throw error;
  } finally {
    await handle.close();
  }
}

async function readSections(handle: FileHandle): Promise<ElfFacts> {
  const sections = await sectionsOf(handle);
  const comment = sections.find(({ name }) => name === '.comment');
  return {
    textBytes: sections.find(({ name }) => name === '.text')?.size,
    producers: comment ? (await read(handle, comment)).toString().split('\0').filter(Boolean) : [],
  };
}

async function read(
  handle: FileHandle,
  { offset, size }: Pick<Section, 'offset' | 'size'>,
): Promise<Buffer> {
  const buffer = Buffer.alloc(Math.min(size, LARGEST_READ));
  await handle.read(buffer, 0, buffer.length, offset);
  return buffer;
}

/** None, unless the file is 64-bit ELF. A damaged table throws a RangeError. */
export async function sectionsOf(handle: FileHandle): Promise<Section[]> {
  const head = await read(handle, { offset: 0, size: 64 });
  if (head.toString('latin1', 0, 5) !== '\x7fELF\x02') return [];
  const little = head[5] === 1;
  const header = new DataView(head.buffer);
  const [entrySize, count] = [header.getUint16(0x3a, little), header.getUint16(0x3c, little)];
  const offset = Number(header.getBigUint64(0x28, little));
  const table = new DataView((await read(handle, { offset, size: entrySize * count })).buffer);
  const sections = Array.from({ length: count }, (_, index) => ({
    nameAt: table.getUint32(index * entrySize, little),
    type: table.getUint32(index * entrySize + 0x04, little),
    flags: Number(table.getBigUint64(index * entrySize + 0x08, little)),
    address: Number(table.getBigUint64(index * entrySize + 0x10, little)),
    offset: Number(table.getBigUint64(index * entrySize + 0x18, little)),
    size: Number(table.getBigUint64(index * entrySize + 0x20, little)),
  }));
  const nameSection = sections[header.getUint16(0x3e, little)];
  const names = nameSection ? (await read(handle, nameSection)).toString('latin1') : '';
  return sections.map(({ nameAt, ...section }) => ({
    ...section,
    name: names.slice(nameAt, names.indexOf('\0', nameAt)),
  }));
}
