// Reads the file that a watched run fills. Its layout is `Record` in runtime.ts.
export const RECORD_BYTES = 8192;

const faults = ['reads-written', 'writes-read', 'writes-written', 'overlap', 'changed'] as const;

export interface Fault {
  kind: (typeof faults)[number];
  /** The iterations count from 1, in one run of the loop on one thread. */
  now: number;
  earlier: number;
  /** For `overlap`, a bit for each pointer. For `changed`, the value's index. */
  detail: number;
  /** The executable or library, and the addresses after the later and the earlier access in it. */
  module: string;
  addresses: [number, number];
}

export interface Observation {
  iterations: number;
  /** Those that were not the first of their run, and so could meet another. */
  later: number;
  /** The memory did not last, so accesses that lie far apart were not compared. */
  forgot: boolean;
  fault?: Fault | undefined;
}

export function observationOf(file: Buffer, site: number): Observation {
  const record = file.subarray(site * RECORD_BYTES, (site + 1) * RECORD_BYTES);
  const word = (index: number): number => Number(record.readBigUInt64LE(8 * index));
  const total = (offset: number): number =>
    Array.from({ length: 64 }, (_, slot) => word(512 + 8 * slot + offset)).reduce((a, b) => a + b);
  const kind = faults[word(0) - 2];
  const module = record.toString('utf8', 64, record.indexOf(0, 64));
  return {
    iterations: total(0),
    later: total(1),
    forgot: word(1) !== 0,
    fault: kind && {
      kind,
      now: word(2),
      earlier: word(3),
      detail: word(4),
      module,
      addresses: [word(5), word(6)],
    },
  };
}
