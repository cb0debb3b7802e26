// Profiles one run, and stores nothing.
import { join } from 'shlex';
import { leftRunningText } from '../harness/run/interleave.js';
import { commandOf, runSample, type OutputFiles, type RunSpec } from '../harness/run/sample.js';
import type { Context } from '../process/context.js';
import { runShell } from '../process/shell.js';
import { Failure } from '../support/errors.js';
import { shorten } from '../support/text.js';
import type { Sample } from '../timing/model.js';
import type { Tool } from '../toolchain/record/model.js';
import { attribute, type AttributeOptions } from './attribute.js';
import { judge, requireSamples } from './doubts.js';
import type { Profile } from './model.js';
import type { SourceOptions } from './places/sources.js';
import { record, type SamplingOptions } from './record.js';
import type { Recording } from './samplers/recording.js';

export interface RunRequest extends SamplingOptions {
  spec: RunSpec;
  /** The executable that the command starts, if the command may hide it in a script. */
  executable?: string;
  /** They get the program's output. */
  files: OutputFiles;
  /** The processor time of an earlier run. */
  expectedSeconds?: number;
}

/** The flags that add line tables and leave the code as it is. They fit `Variation.flags`. */
export function lineTableFlags({ tool }: { tool: Tool }): string[] {
  if (tool === 'clang' || tool === 'flang') return ['-gline-tables-only'];
  return tool === 'ar' ? [] : [tool === 'other' ? '-g' : '-g1'];
}

export async function recordRun(
  request: RunRequest,
  context: Context,
): Promise<{ recording: Recording; sample: Sample }> {
  const { spec, executable, files, expectedSeconds } = request;
  const words = [...commandOf(spec).split(/[\s;&|()'"]+/), ...(executable ? [executable] : [])];
  const { recording, result } = await record(
    { ...spec, words, expectedSeconds },
    request,
    context,
    (wrapper) => runSample({ ...spec, wrapper }, files, context.signal),
  );
  if (result.leftRunning) context.warn(leftRunningText(spec.label, result.leftRunning));
  return { recording: { ...recording, cpuSeconds: result.cpuSeconds }, sample: result };
}

/**
 * Samples one run of any executable with line tables, and places its samples in the given texts.
 * It warns of nothing, so a short run gives a profile with few samples. A bad run throws a `Failure`.
 */
export async function profileRun(
  request: RunRequest & AttributeOptions,
  context: Context,
): Promise<{ profile: Profile; sample: Sample }> {
  const { recording, sample } = await recordRun(request, context);
  return { profile: (await attribute(recording, request, context.signal)).profile, sample };
}

/** Profiles a command that no shell reads. It gets our input, and its output goes to standard error. */
export async function profileCommand(
  words: readonly [string, ...string[]],
  options: SamplingOptions & SourceOptions,
  context: Context,
): Promise<Profile> {
  const [label, cwd] = [shorten(join([...words]), 60), context.root];
  const { recording, result: ended } = await record(
    { label, words, cwd },
    options,
    context,
    async (wrapper) => {
      const { signal } = context;
      const result = await runShell(words, {
        cwd,
        signal,
        wrapper,
        output: [2, 2],
        hasInput: true,
      });
      if (result.leftRunning) context.warn(leftRunningText(label, result.leftRunning));
      if (result.failure) throw new Failure(`${label} ${result.failure}, so there is no profile.`);
      return result;
    },
  );
  return profileOf({ ...recording, cpuSeconds: ended.cpuSeconds }, label, options, context);
}

/** For a recording of no config's build. */
export async function profileOf(
  recording: Recording,
  label: string,
  options: SourceOptions,
  context: Context,
): Promise<Profile> {
  requireSamples(recording, label);
  const attribution = await attribute(recording, options, context.signal);
  judge(attribution, recording, label, context);
  return attribution.profile;
}
