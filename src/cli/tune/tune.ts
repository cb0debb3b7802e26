import { bytesOfPatch } from '../../fixes/patch.js';
import type { TunedProgram, Tuning } from '../../fixes/tuning/model.js';
import { loadTuning, saveTuning } from '../../fixes/tuning/store.js';
import { tuneProgram, type TuneOptions } from '../../fixes/tuning/tune.js';
import { forEachProgram } from '../../harness/actions.js';
import { configsIn } from '../../harness/config/find.js';
import type { Program } from '../../harness/config/model.js';
import { requireKnown } from '../../harness/config/select.js';
import type { Context } from '../../process/context.js';
import type { ProfiledBuild } from '../../profile/build.js';
import { tuningHtml } from '../../reports/tuning/html.js';
import { tuningMarkdown } from '../../reports/tuning/markdown.js';
import { patchNotesOf, tuningText } from '../../reports/tuning/text.js';
import { groupBy } from '../../support/collections.js';
import { Failure, UserError } from '../../support/errors.js';
import { contextOf } from '../harness/context.js';
import { choosePrograms } from '../harness/harness.js';
import type { Options as HarnessOptions } from '../harness/options.js';
import { performOnSlurm } from '../harness/slurm.js';
import { shownPath } from '../input.js';
import { toJson, writeResult, type OutputOptions } from '../output.js';
import { coloursFor, complain, note } from '../terminal.js';

type Render = (tuning: Tuning, output: string | undefined) => string | Buffer;

const formats = {
  text: (tuning, output) => tuningText(tuning, { colours: coloursFor(output), shownPath }),
  json: toJson,
  markdown: (tuning) => tuningMarkdown(tuning, shownPath),
  html: (tuning) => tuningHtml(tuning, shownPath),
  patch: ({ programs }) => {
    for (const program of programs) note(patchNotesOf(program, process.cwd()));
    return Buffer.concat(programs.map(bytesOfPatch));
  },
} satisfies Record<string, Render>;

export interface Options
  extends Omit<HarnessOptions, 'format'>, OutputOptions<keyof typeof formats>, TuneOptions {
  last?: boolean;
}

interface Outcome {
  tuned: TunedProgram[];
  failed: string[];
}

export async function tuneCommand(options: Options): Promise<void> {
  const context = contextOf(process.cwd(), options.verbose);
  const input = options.input ?? onlyConfigIn(context.root);
  // A patch must compile in every build, so the programs keep all theirs.
  const { programs, broken } = await choosePrograms({
    ...options,
    input,
    format: 'text',
    variant: undefined,
  });
  const subjects = subjectsOf(programs, options.variant);
  if (options.format === 'patch' && subjects.length > 1)
    throw new UserError(
      'A patch is for one build of one program. Name them with -p and --variant.',
    );
  const work = options.last ? lastOf : options.slurm ? onSlurm : here;
  const { tuned, failed } = await work(subjects, options, context);
  if (tuned.length > 0) {
    const { format, output } = options;
    await writeResult(output, formats[format]({ schema: 1, programs: tuned }, output));
  }
  if (context.signal.aborted) process.exitCode = 130;
  else if (failed.length + broken.length > 0)
    throw new Failure(`Tuning failed for ${[...broken, ...failed].join(', ')}.`);
}

function onlyConfigIn(folder: string): string {
  const [first, ...others] = configsIn(folder).map((config) => shownPath(config.path));
  if (first !== undefined && others.length === 0) return first;
  throw new UserError(
    first === undefined
      ? 'Tuning needs a config that says how to build and run the program. Write one with "faros init", or name it with -i.'
      : `There are several configs here: ${[first, ...others].join(', ')}. Name one with -i.`,
  );
}

function subjectsOf(programs: Program[], variants: string[] | undefined): ProfiledBuild[] {
  requireKnown(
    'build',
    variants ?? [],
    programs.flatMap(({ builds }) => builds.map(({ name }) => name)),
  );
  return programs.flatMap((program) =>
    (variants
      ? program.builds.filter(({ name }) => variants.includes(name))
      : program.builds.slice(-1)
    ).map((build) => ({ program, build })),
  );
}

async function here(
  subjects: ProfiledBuild[],
  options: Options,
  context: Context,
): Promise<Outcome> {
  const outcome: Outcome = { tuned: [], failed: [] };
  for (const subject of subjects) {
    if (context.signal.aborted) break;
    const tune = async (): Promise<void> => {
      const tuned = await tuneProgram(subject, options, context);
      outcome.tuned.push(tuned);
      const isAbandoned = tuned.stopped === 'cancel' && tuned.outcome === 'unproven';
      if (!isAbandoned) await saveTuning(subject, context.root, tuned);
    };
    outcome.failed.push(...(await forEachProgram([subject.program], tune, context, complain)));
  }
  return outcome;
}

async function lastOf(subjects: ProfiledBuild[], _: Options, { root }: Context): Promise<Outcome> {
  const all = await Promise.all(subjects.map((subject) => loadTuning(subject, root)));
  const tuned = all.filter((each) => each !== undefined);
  if (tuned.length > 0 || subjects.length === 0) return { tuned, failed: [] };
  const names = subjects.map(({ program, build }) => `${program.name} · ${build.name}`);
  throw new UserError(`No tuning of ${names.join(' or ')} has ended yet.`);
}

async function onSlurm(
  subjects: ProfiledBuild[],
  options: Options,
  context: Context,
): Promise<Outcome> {
  const { allow, tolerance, floor, budget, detach, cancel } = options;
  const values = Object.entries({ allow: allow?.join(), tolerance, floor, budget });
  const task = [
    'tune',
    ...values.flatMap(([key, value]) => (value === undefined ? [] : `--${key}=${value}`)),
  ];
  const programs = [...groupBy(subjects, ({ program }) => program)].map(([program, own]) => ({
    ...program,
    builds: own.map(({ build }) => build),
  }));
  const failed = await performOnSlurm(programs, { ...options, format: 'text', task }, context);
  if (detach && failed?.length === 0)
    note('When they have ended, "faros tune --last" shows the result.');
  if (!failed || detach || cancel) return { tuned: [], failed: failed ?? [] };
  const done = subjects.filter(({ program }) => !failed.includes(program.name));
  return { ...(await lastOf(done, options, context)), failed };
}
