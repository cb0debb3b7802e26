import { existsSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { forEachProgram, perform, withProgram } from '../../harness/actions.js';
import { describeOutdated, outdatedBuilds } from '../../harness/build/outdated.js';
import { configsIn } from '../../harness/config/find.js';
import type { Program } from '../../harness/config/model.js';
import type { Selected } from '../../harness/config/select.js';
import { buildPaths } from '../../harness/paths.js';
import type { Context } from '../../process/context.js';
import { profileBuild, type ProfiledBuild } from '../../profile/build.js';
import { importPerfData } from '../../profile/import.js';
import type { Profile, SamplerName } from '../../profile/model.js';
import type { SourceOptions } from '../../profile/places/sources.js';
import { profileCommand, profileOf } from '../../profile/run.js';
import { loadProfile, saveProfiles } from '../../profile/store.js';
import { profileJson, profileText } from '../../reports/profile.js';
import { Failure, UserError } from '../../support/errors.js';
import { realPath } from '../../support/walk.js';
import { partAtDashes } from '../compile/operands.js';
import { contextOf } from '../harness/context.js';
import { choosePrograms } from '../harness/harness.js';
import type { Options as HarnessOptions } from '../harness/options.js';
import { performOnSlurm } from '../harness/slurm.js';
import { shownPath } from '../input.js';
import { holdOptimizerIfShort } from '../optimizer.js';
import { toJson, writeResult } from '../output.js';
import { complain, note } from '../terminal.js';

export interface Options extends HarnessOptions {
  ifStale?: boolean;
  sampler?: SamplerName;
  rate?: number;
  import?: string;
  save?: string;
  sourceRoot?: string;
  all?: boolean;
}

interface Outcome {
  profiles: Profile[];
  failed?: string[];
}

export async function runProfile(words: string[], options: Options): Promise<void> {
  const { own, command } = partAtDashes(words);
  if (own.length > 0)
    throw new UserError(
      `Unexpected ${own[0]}. A command goes after --, as in: faros profile -- ./app 100`,
    );
  const files = [options.import, options.save, options.output].flatMap((each) => each ?? []);
  if (new Set(files.map((file) => realPath(path.resolve(file)))).size < files.length)
    throw new UserError('--import, --save and -o must name different files.');
  const context = contextOf(process.cwd(), options.verbose);
  const [first, ...others] = command;
  const { profiles, failed = [] } =
    first !== undefined
      ? await ofCommand([first, ...others], options, context)
      : options.import !== undefined
        ? await ofImport(options.import, options, context)
        : await ofConfig(options, context);
  if (profiles.length > 0) {
    const { format, output, all, save } = options;
    const text =
      format === 'json' ? toJson(profileJson(profiles)) : profileText(profiles, { shownPath, all });
    await writeResult(output, text);
    if (save !== undefined) await saveProfiles(save, profiles);
  }
  if (failed.length > 0) throw new Failure(`Profiling failed for ${failed.join(', ')}.`);
}

const sourcesFor = ({ sourceRoot }: Options, { root }: Context): SourceOptions => ({
  roots: [path.resolve(root, sourceRoot ?? '.')],
});

async function ofCommand(
  words: [string, ...string[]],
  options: Options,
  context: Context,
): Promise<Outcome> {
  if (options.slurm)
    throw new UserError(
      '--slurm needs a config. Run "faros profile -- COMMAND" in a job of your own.',
    );
  const { input, programs, variant, build, update, ifStale, timeout } = options;
  if (input ?? programs ?? variant ?? build ?? update ?? ifStale ?? timeout ?? options.import)
    throw new UserError(
      'A command after -- goes with neither a config and its options, nor --import.',
    );
  const [program] = words;
  if (!program.includes('=') && !(await which(program, { nothrow: true }))) {
    const hint = !program.includes('/') && existsSync(program) ? ` Did you mean ./${program}?` : '';
    throw new UserError(`There is no executable ${program}.${hint}`);
  }
  return {
    profiles: [
      await profileCommand(words, { ...options, ...sourcesFor(options, context) }, context),
    ],
  };
}

/** The profile is stored if it is of one of the config's builds. */
async function ofImport(file: string, options: Options, context: Context): Promise<Outcome> {
  const isNamed = Boolean(options.input ?? options.programs ?? options.variant);
  const programs = isNamed
    ? (await select(options, context)).programs
    : configsIn(context.root).flatMap((config) => config.programs);
  const subjects = new Map(
    programs.flatMap(subjectsOf).map((each) => [pathsOf(each, context).executable, each]),
  );
  await holdOptimizerIfShort([{ path: file }]);
  const { recording, executable } = await importPerfData(
    file,
    [...subjects.keys()],
    context.signal,
  );
  const subject = subjects.get(executable ?? '');
  if (subject) {
    const request = { sourceRoot: options.sourceRoot, imported: recording };
    return {
      profiles: [
        await withProgram(subject.program, context, (locked) =>
          profileBuild(subject, request, locked),
        ),
      ],
    };
  }
  if (isNamed) {
    const names = [...subjects.keys()].map(shownPath).join(' or ');
    throw new UserError(
      `${file} has no samples of ${names}. It is of another program, or of an earlier build.`,
    );
  }
  return { profiles: [await profileOf(recording, file, sourcesFor(options, context), context)] };
}

async function ofConfig(options: Options, context: Context): Promise<Outcome> {
  const { programs, broken } = await select(options, context);
  if (options.slurm) return onSlurm(programs, options, context);
  const profiles: Profile[] = [];
  const work = async (program: Program): Promise<void> => {
    await perform(program, { build: options.build, update: options.update }, context);
    await withProgram(program, context, async (locked) => {
      for (const sentence of describeOutdated(await outdatedBuilds(locked.root, program), program))
        context.warn(
          `${program.name}: ${sentence} The profile is of the old code. Add -b to build first.`,
        );
      const failures: string[] = [];
      for (const subject of subjectsOf(program)) {
        const kept = options.ifStale ? await freshProfileOf(subject, locked) : undefined;
        try {
          profiles.push(kept ?? (await profileBuild(subject, options, locked)));
        } catch (error) {
          if (!(error instanceof Failure)) throw error;
          failures.push(error.message);
        }
      }
      if (failures.length > 0) throw new Failure([...new Set(failures)].join('\n'));
    });
  };
  return {
    profiles,
    failed: [...broken, ...(await forEachProgram(programs, work, context, complain))],
  };
}

async function onSlurm(programs: Program[], options: Options, context: Context): Promise<Outcome> {
  const { sampler, rate, sourceRoot, ifStale, detach, cancel } = options;
  const values = Object.entries({ sampler, rate, 'source-root': sourceRoot });
  const task = [
    'profile',
    ...values.flatMap(([key, value]) => (value === undefined ? [] : `--${key}=${value}`)),
    ...(ifStale ? ['--if-stale'] : []),
  ];
  const failed = await performOnSlurm(programs, { ...options, task }, context);
  const profiles: Profile[] = [];
  if (!failed || detach || cancel) return { profiles, failed };
  for (const subject of programs.filter(({ name }) => !failed.includes(name)).flatMap(subjectsOf)) {
    const names = { program: subject.program.name, build: subject.build.name };
    const profile = await freshProfileOf(subject, context);
    if (!profile) note(`${names.program} · ${names.build} has no profile yet. Repeat the command.`);
    else profiles.push(profile);
    context.emit({ type: 'profiled', ...names });
  }
  return { profiles, failed };
}

function select(options: Options, { root }: Context): Promise<Selected> {
  const found =
    options.input === undefined ? configsIn(root).map((config) => shownPath(config.path)) : [];
  const input = options.input ?? (found.length === 1 ? found[0] : undefined);
  if (input !== undefined) return choosePrograms({ ...options, input });
  throw new UserError(
    found.length > 1
      ? `There are several configs here: ${found.join(', ')}. Name one with -i.`
      : 'Name a config with -i, a command after --, or a perf.data with --import.',
  );
}

const subjectsOf = (program: Program): ProfiledBuild[] =>
  program.builds.map((build) => ({ program, build }));

const pathsOf = (
  { program, build }: ProfiledBuild,
  { root }: Context,
): ReturnType<typeof buildPaths> => buildPaths(root, program, build.name);

async function freshProfileOf(
  subject: ProfiledBuild,
  context: Context,
): Promise<Profile | undefined> {
  const stored = await loadProfile(pathsOf(subject, context).remarks);
  return stored.state === 'fresh' ? stored.profile : undefined;
}
