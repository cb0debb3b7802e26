// Where one run spent its processor time. The loops' `share` and all of `elsewhere` add up to 1.
import * as z from 'zod';

export const samplers = ['perf', 'timer'] as const;
export type SamplerName = (typeof samplers)[number];

const count = z.number().int().nonnegative();
const share = z.number().min(0).max(1);

const loopSchema = z.object({
  /** Absolute. With `line` and `column`, the position of the source's `Loop`. */
  path: z.string(),
  line: count,
  column: count,
  /** The function around it, as the source names it. */
  function: z.string().optional(),
  /** In the loop's own code, with what was inlined into it, and without its inner loops. */
  samples: count,
  share,
  seconds: z.number(),
  /** In code outside all loops that this loop, and none of its inner ones, called: libm, say. */
  callSamples: count.default(0),
  callShare: share.default(0),
  /** `callSamples`, by the `name` under which `elsewhere` has them too. */
  calls: z.record(z.string(), count).optional(),
  /** Also in its inner loops, and in what it calls where the stack could be had. */
  totalSamples: count,
  totalShare: share,
  /** The part of `samples` that lies in vector code. Absent if the code could not be read. */
  vectorShare: share.optional(),
});

const elsewhereSchema = z.object({
  /**
   * - openmp: the OpenMP runtime
   * - library: another library, such as libm or MPI
   * - outside-loops: one function of the program, outside its loops
   * - no-lines: code that has a name but no source lines
   * - other-program: a process that the run started, such as a shell
   * - kernel: the operating system
   * - unknown: code with no name
   */
  kind: z.enum([
    'openmp',
    'library',
    'outside-loops',
    'no-lines',
    'other-program',
    'kernel',
    'unknown',
  ]),
  /** For people: `the OpenMP runtime`, `libm`, `main, outside loops`. Equal in equal builds. */
  name: z.string(),
  samples: count,
  share,
  /** For `outside-loops`, the function's hottest line. */
  path: z.string().optional(),
  line: count.optional(),
});

const moduleSchema = z.object({
  /** An executable or a shared library of the program. */
  path: z.string(),
  /** Its SHA-256 when it ran. */
  hash: z.string(),
  /** Addresses are the file's own, as a disassembler prints them, and ascend. */
  addresses: z.array(z.tuple([count, count])),
});

export const profileSchema = z.object({
  /** Both are absent for a command that belongs to no config. */
  program: z.string().optional(),
  build: z.string().optional(),
  sampler: z.enum(samplers),
  takenAt: z.string(),
  samples: count,
  /** Processor time of all threads and processes. Each sample stands for an equal part of it. */
  seconds: z.number(),
  /** From the run's start to its end. */
  wallSeconds: z.number().optional(),
  /** How many threads, of all processes, did a noticeable part of the work. */
  threads: count,
  /** Without stacks, as in a plain perf.data, no loop has the time of what it calls. */
  hasStacks: z.boolean().default(true),
  /** The largest `share` first. A loop whose time is all in inner loops or callees is here too. */
  loops: z.array(loopSchema),
  /** The largest first. */
  elsewhere: z.array(elsewhereSchema),
  /** The samples at each address of the program's own code. */
  modules: z.array(moduleSchema),
  /** The SHA-256 of each source text in which loops were looked up, by absolute path. */
  sources: z.record(z.string(), z.string()),
});

export type Profile = z.infer<typeof profileSchema>;
export type ProfileLoop = z.infer<typeof loopSchema>;
export type Elsewhere = z.infer<typeof elsewhereSchema>;
export type ProfileModule = z.infer<typeof moduleSchema>;

/** Half the width of the 95% interval of a share that `samples` make up, from sampling alone. */
export function shareError(samples: number, profile: Pick<Profile, 'samples'>): number {
  // Agresti and Coull's interval, which does not shrink to nothing at no samples.
  const all = profile.samples + 4;
  const part = (samples + 2) / all;
  return 1.96 * Math.sqrt((part * (1 - part)) / all);
}

/** The same in seconds. Errors of two profiles add as `Math.hypot` does. */
export function secondsError(
  samples: number,
  profile: Pick<Profile, 'samples' | 'seconds'>,
): number {
  return shareError(samples, profile) * profile.seconds;
}
