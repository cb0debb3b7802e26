import * as z from 'zod';
import { UserError, messageOf } from '../../support/errors.js';
import { unreadable } from './values.js';

export const DETAILS_VERSION = 1;

// Loose objects, so that fields added within a version pass through unharmed.
const [number, text] = [z.number().optional(), z.string().optional()];

const sample = z.looseObject({
  value: z.number(),
  order: number,
  threads: number,
  offeredThreads: number,
  wallSeconds: number,
  cpuSeconds: number,
  peakBytes: number,
  leftRunning: number,
  finishedAt: text,
  host: text,
});

export const codeSchema = z.object({
  hash: z.string(),
  openmp: z.enum(['present', 'missing', 'absent']),
});

const facts = z.looseObject({
  code: codeSchema.optional(),
  executableHash: text,
  librariesHash: text,
  dataHash: text,
  executableBytes: number,
  textBytes: number,
  compileSeconds: number,
  stackBytes: number,
  stackSource: z.enum(['massif', 'frame']).optional(),
  compiler: text,
  revision: text,
  builtAt: text,
  machine: z
    .looseObject({ host: z.string(), system: z.string(), processor: text, cores: z.number() })
    .optional(),
  command: text,
  measure: text,
  threads: number,
});

const timings = z.looseObject({ facts, samples: z.array(sample), scalingSamples: z.array(sample) });

const detailsSchema = z.looseObject({
  version: z.literal(DETAILS_VERSION),
  program: z.string(),
  unit: z.string(),
  better: z.enum(['lower', 'higher']),
  /** The hash of a results file whose samples have moved to the history, until it is rewritten. */
  supersedes: text,
  builds: z.array(
    timings.extend({
      name: z.string(),
      history: z.array(timings.extend({ replacedAt: z.string() })),
    }),
  ),
});

export type Details = z.infer<typeof detailsSchema>;

export function parseDetails(bytes: Buffer, file: string): Details {
  let json: unknown;
  try {
    json = JSON.parse(bytes.toString());
  } catch (error) {
    throw unreadable(file, messageOf(error));
  }
  if (z.object({ version: z.number().gt(DETAILS_VERSION) }).safeParse(json).success) {
    throw new UserError(
      `${file} was written by a newer FAROS, and is left as it is. Update this one.`,
    );
  }
  const { data, error } = detailsSchema.safeParse(json);
  if (data) return data;
  throw unreadable(file, `${error.issues[0]?.path.join('.') || 'its content'} is not as expected`);
}
