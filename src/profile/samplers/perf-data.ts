// Reads the samples of a perf.data. It needs no perf, so a file from a cluster can be read anywhere.
import { getOrAdd } from '../../support/collections.js';
import { Binary } from '../stacks/binary.js';
import { Tally, type Moment, type Snapshot } from '../stacks/tally.js';
import { countBits, DAMAGED, readPerfHeader, refusal, type PerfEvent } from './perf-header.js';
import type { Recording } from './recording.js';
import { HEADER_BYTES, textAt, visitRecords, wordAt } from './records.js';

const RECORD = { mmap: 1, lost: 2, fork: 7, sample: 9, mmap2: 10 };
// prettier-ignore
const FIELD = {
  ip: 1, tid: 2, time: 4, address: 8, read: 16, chain: 32, id: 64, cpu: 128, period: 256,
  stream: 512, raw: 1024, branches: 2048, registers: 4096, stack: 8192, identifier: 65536,
};
const [MODE_MASK, MODE_USER, MISC_DATA, MISC_BUILD_ID] = [7, 2, 1 << 13, 1 << 14];
const [READ_GROUP, BRANCH_INDEX] = [8, 1 << 17];
/** perf's numbers for the registers that unwinding needs. */
const REGISTERS: Record<string, { pc: number; sp: number; fp: number; lr?: number }> = {
  x86_64: { pc: 8, sp: 7, fp: 6 },
  aarch64: { pc: 32, sp: 31, fp: 29, lr: 30 },
};

/** Gives the binary for a path in the file, whose build ID is known if perf noted it. */
export type Locate = (file: string, buildId: string | undefined) => Promise<Binary>;

export async function readPerfData(
  file: string,
  signal?: AbortSignal,
  locate: Locate = (mapped) => Binary.open(mapped),
): Promise<Recording> {
  const { data, events, arch, buildIds } = await readPerfHeader(file);
  const timed = events.find(({ measures }) => measures);
  const needed = FIELD.ip | FIELD.tid;
  if (!timed || (timed.fields & needed) !== needed)
    throw refusal(file, 'it has no samples of time. Record it with -e cpu-clock:u or -e cycles');
  const tally = new Tally();
  const binaries = new Map<string, Promise<Binary>>();
  let lost = 0;

  const noteMapping = async (type: number, record: Buffer): Promise<void> => {
    const misc = record.readUInt16LE(4);
    if ((misc & MODE_MASK) !== MODE_USER || misc & MISC_DATA) return;
    const name = textAt(record, type === RECORD.mmap ? 40 : 72, record.length);
    const id = misc & MISC_BUILD_ID ? record.toString('hex', 44, 64) : buildIds.get(name);
    const after = [FIELD.id, FIELD.stream, FIELD.cpu, FIELD.identifier];
    const hasTime = timed.hasTrailer && timed.fields & FIELD.time;
    tally.map(record.readUInt32LE(8), {
      start: wordAt(record, 16),
      size: wordAt(record, 24),
      offset: wordAt(record, 32),
      time: hasTime ? wordAt(record, record.length - 8 - bytesOf(timed, after)) : 0,
      binary: await getOrAdd(binaries, `${id} ${name}`, () => locate(name, id)),
    });
  };

  const readers = new Map<number, SampleReader>();
  // A processor with two kinds of cores counts its cycles as two events.
  for (const event of events.filter(({ measures }) => measures === timed.measures)) {
    if (event !== timed && event.measures === 'clock') continue;
    const reader = new SampleReader(event, REGISTERS[arch ?? '']);
    for (const id of events.length === 1 ? [0] : event.ids) readers.set(id, reader);
  }
  const idAt =
    timed.fields & FIELD.identifier
      ? 0
      : bytesOf(timed, [FIELD.ip, FIELD.tid, FIELD.time, FIELD.address]);
  const spans = new Map<number, { first: number; last: number }>();

  try {
    // Each processor has its own buffer, so a sample may come before the mapping that it lies in.
    const isWhole = await visitRecords(file, { ...data, signal }, (type, chunk, at, size) => {
      if (type === RECORD.mmap || type === RECORD.mmap2)
        return noteMapping(type, chunk.subarray(at, at + size));
      if (type === RECORD.lost) lost += wordAt(chunk, at + 16);
      if (type === RECORD.fork) {
        const [child, parent] = [chunk.readUInt32LE(at + 8), chunk.readUInt32LE(at + 12)];
        if (child !== parent) tally.fork(child, parent, wordAt(chunk, at + 24) || Infinity);
      }
      return undefined;
    });
    if (!isWhole) throw refusal(file, DAMAGED);
    await visitRecords(file, { ...data, signal }, (type, chunk, at) => {
      if (type !== RECORD.sample) return undefined;
      const id = events.length === 1 ? 0 : wordAt(chunk, at + HEADER_BYTES + idAt);
      const moment = readers.get(id)?.addTo(tally, chunk, at);
      if (!moment || moment.time === Infinity) return undefined;
      const { thread, time } = moment;
      const span = getOrAdd(spans, thread, () => ({ first: time, last: time }));
      [span.first, span.last] = [Math.min(span.first, time), Math.max(span.last, time)];
      return undefined;
    });
  } catch (error) {
    throw error instanceof RangeError ? refusal(file, DAMAGED) : error;
  }

  const all = [...spans.values()];
  const start = all.reduce((least, { first }) => Math.min(least, first), Infinity);
  return {
    sampler: 'perf',
    tally,
    seconds:
      timed.secondsPerSample === undefined
        ? all.reduce((sum, { first, last }) => sum + last - first, 0) / 1e9
        : timed.secondsPerSample * tally.samples,
    wallSeconds: all.reduce((most, { last }) => Math.max(most, last - start), 0) / 1e9 || undefined,
    hasStacks: (timed.fields & FIELD.chain) !== 0,
    lost,
  };
}

const bytesOf = ({ fields }: PerfEvent, some: number[]): number =>
  8 * some.filter((field) => fields & field).length;

/** Knows where one event's samples keep what. */
class SampleReader {
  private readonly ipAt: number;
  private readonly fixedBytes: number;
  private readonly registerBytes: number;
  private readonly places?: { pc: number; sp: number; fp: number; lr?: number };

  constructor(
    private readonly event: PerfEvent,
    numbers: (typeof REGISTERS)[string] | undefined,
  ) {
    const { ip, tid, time, address, id, stream, cpu, period, identifier } = FIELD;
    this.ipAt = HEADER_BYTES + bytesOf(event, [identifier]);
    this.fixedBytes = bytesOf(event, [ip, tid, time, address, id, stream, cpu, period]);
    this.registerBytes = 8 * countBits(event.registers);
    const has = (number: number): boolean => ((event.registers >> BigInt(number)) & 1n) === 1n;
    const placeOf = (number: number): number =>
      8 * countBits(event.registers & ((1n << BigInt(number)) - 1n));
    if (!numbers || !Object.values(numbers).every(has) || !(event.fields & FIELD.stack)) return;
    const { pc, sp, fp, lr } = numbers;
    this.places = { pc: placeOf(pc), sp: placeOf(sp), fp: placeOf(fp), lr: lr && placeOf(lr) };
  }

  addTo(tally: Tally, chunk: Buffer, start: number): Moment | undefined {
    const { fields, branchFields } = this.event;
    let at = start + this.ipAt;
    const ip = wordAt(chunk, at);
    const moment = {
      process: chunk.readUInt32LE(at + 8),
      thread: chunk.readUInt32LE(at + 12),
      time: fields & FIELD.time ? wordAt(chunk, at + 16) : Infinity,
    };
    // A recording of the whole machine has samples of idle processors too.
    if (moment.process === 0) return undefined;
    at += this.fixedBytes;
    if (fields & FIELD.read) at += this.readBytes(wordAt(chunk, at));
    const chain: number[] = [];
    if (fields & FIELD.chain) {
      const end = at + 8 + 8 * wordAt(chunk, at);
      // The kernel's frames, and the marks between the parts of a chain, have the top bit set.
      for (at += 8; at < end; at += 8)
        if (chunk.readInt8(at + 7) >= 0) chain.push(wordAt(chunk, at));
    }
    if (fields & FIELD.raw) at += 4 + chunk.readUInt32LE(at);
    if (fields & FIELD.branches)
      at += (branchFields & BRANCH_INDEX ? 16 : 8) + 24 * wordAt(chunk, at);
    const isInKernel = (chunk.readUInt16LE(start + 4) & MODE_MASK) !== MODE_USER;
    const code = this.snapshotAt(chunk, at) ?? (chain.length > 0 || isInKernel ? chain : [ip]);
    tally.add(moment, code, isInKernel);
    return moment;
  }

  private snapshotAt(chunk: Buffer, at: number): Snapshot | undefined {
    if (!this.places || wordAt(chunk, at) === 0) return undefined;
    const { pc, sp, fp, lr } = this.places;
    const registers = at + 8;
    const bytes = registers + this.registerBytes + 8;
    const size = wordAt(chunk, bytes - 8);
    return {
      pc: wordAt(chunk, registers + pc),
      sp: wordAt(chunk, registers + sp),
      fp: wordAt(chunk, registers + fp),
      lr: lr === undefined ? undefined : chunk.readUIntLE(registers + lr, 6),
      stack: chunk.subarray(bytes, bytes + (size && wordAt(chunk, bytes + size))),
    };
  }

  /** The size of the counters' values, whose first word counts them if they are a group. */
  private readBytes(first: number): number {
    const { readFormat } = this.event;
    const [times, each] = [
      countBits(BigInt(readFormat & 3)),
      1 + countBits(BigInt(readFormat & 20)),
    ];
    return 8 * (readFormat & READ_GROUP ? 1 + times + first * each : times + each);
  }
}
