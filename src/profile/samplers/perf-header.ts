// What a perf.data says of itself. The format is in Linux's tools/perf/Documentation.
import { open, type FileHandle } from 'node:fs/promises';
import { codeOf, UserError, whyUnreadable } from '../../support/errors.js';
import { textAt, wordAt } from './records.js';

const HEADER_BYTES = 104;
const LARGEST_TABLE = 1 << 26;
const [FEATURE_BUILD_IDS, FEATURE_ARCH, FEATURE_COMPRESSED] = [2, 6, 27];
const [TYPE_HARDWARE, TYPE_SOFTWARE] = [0, 1];
/** cpu-clock and task-clock; cycles and ref-cycles. */
const [CLOCKS, CYCLES] = [
  [0, 1],
  [0, 9],
];
const [FLAG_FREQUENCY, FLAG_ID_ALL] = [1 << 10, 1 << 18];

export interface PerfEvent {
  /** Undefined for an event that measures no time, such as cache misses. */
  measures?: 'clock' | 'cycles';
  /** Unknown for a fixed number of cycles. */
  secondsPerSample?: number;
  /** The PERF_SAMPLE bits, which say what a sample holds. */
  fields: number;
  readFormat: number;
  branchFields: number;
  registers: bigint;
  /** Other records end with the process and the time, too. */
  hasTrailer: boolean;
  ids: number[];
}

export interface PerfHeader {
  data: { start: number; end: number };
  events: PerfEvent[];
  /** As `uname -m` has it. */
  arch?: string;
  /** In hexadecimal, by path. */
  buildIds: Map<string, string>;
}

export const refusal = (file: string, why: string): UserError =>
  new UserError(`Cannot read ${file}: ${why}.`);

export const DAMAGED = 'it is damaged or cut short. Record it again';

export async function readPerfHeader(file: string): Promise<PerfHeader> {
  let handle: FileHandle | undefined;
  try {
    return await headerOf(file, (handle = await open(file)));
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (codeOf(error) === 'EISDIR')
      throw refusal(file, 'it is a folder. Record it without --threads');
    throw refusal(file, error instanceof RangeError ? DAMAGED : whyUnreadable(error));
  } finally {
    await handle?.close();
  }
}

async function headerOf(file: string, handle: FileHandle): Promise<PerfHeader> {
  const read = async (offset: number, size: number): Promise<Buffer> => {
    const buffer = Buffer.alloc(Math.min(size, LARGEST_TABLE));
    return buffer.subarray(0, (await handle.read(buffer, 0, buffer.length, offset)).bytesRead);
  };
  const section = (table: Buffer, at: number): Promise<Buffer> =>
    read(wordAt(table, at), wordAt(table, at + 8));
  const head = await read(0, HEADER_BYTES);
  const magic = head.toString('latin1', 0, 8);
  if (magic === '2ELIFREP') throw refusal(file, 'it is from a big-endian machine');
  if (magic !== 'PERFILE2') throw refusal(file, 'it is no file that "perf record" wrote');
  if (wordAt(head, 8) < HEADER_BYTES)
    throw refusal(file, 'perf wrote it to a pipe. Record it with -o FILE');
  const [start, size] = [wordAt(head, 40), wordAt(head, 48)];
  if (size === 0) throw refusal(file, 'perf did not finish it. Record it again');
  const bits = head.readUInt32LE(72);
  if (bits & (1 << FEATURE_COMPRESSED))
    throw refusal(file, 'it is compressed. Record it without -z');
  const feature = async (bit: number): Promise<Buffer | undefined> => {
    const index = countBits(BigInt(bits & ((1 << bit) - 1)));
    return bits & (1 << bit) ? section(await read(start + size + 16 * index, 16), 0) : undefined;
  };

  const [attributes, entrySize] = [await section(head, 24), wordAt(head, 16)];
  const events: PerfEvent[] = [];
  for (let at = 0; at < attributes.length; at += entrySize) {
    const entry = attributes.subarray(at, at + entrySize);
    const ids = await section(entry, entrySize - 16);
    events.push({
      ...eventOf(entry),
      ids: Array.from({ length: ids.length / 8 }, (_, index) => wordAt(ids, index * 8)),
    });
  }
  const arch = await feature(FEATURE_ARCH);
  return {
    data: { start, end: start + size },
    events,
    arch: arch && textAt(arch, 4, arch.length),
    buildIds: buildIdsIn((await feature(FEATURE_BUILD_IDS)) ?? Buffer.alloc(0)),
  };
}

function eventOf(entry: Buffer): Omit<PerfEvent, 'ids'> {
  const [type, config, flags] = [0, 8, 40].map((at) => entry.readUInt32LE(at)) as [
    number,
    number,
    number,
  ];
  const isClock = type === TYPE_SOFTWARE && CLOCKS.includes(config);
  const isCycles = type === TYPE_HARDWARE && CYCLES.includes(config);
  const pace = wordAt(entry, 16);
  return {
    measures: isClock ? 'clock' : isCycles ? 'cycles' : undefined,
    secondsPerSample: flags & FLAG_FREQUENCY ? 1 / pace : isClock ? pace / 1e9 : undefined,
    fields: entry.readUInt32LE(24),
    readFormat: entry.readUInt32LE(32),
    branchFields: entry.readUInt32LE(72),
    registers: entry.readBigUInt64LE(80),
    hasTrailer: (flags & FLAG_ID_ALL) !== 0,
  };
}

function buildIdsIn(table: Buffer): Map<string, string> {
  const ids = new Map<string, string>();
  for (let at = 0, size; at < table.length && (size = table.readUInt16LE(at + 6)); at += size)
    ids.set(textAt(table, at + 36, at + size), table.toString('hex', at + 12, at + 32));
  return ids;
}

export const countBits = (bits: bigint): number => bits.toString(2).replaceAll('0', '').length;
