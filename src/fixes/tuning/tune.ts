// From a slow program to one patch that was compiled, checked and timed.
import { withProgram } from '../../harness/actions.js';
import { buildProgram } from '../../harness/build/build.js';
import { narrowedTo, outdatedBuilds } from '../../harness/build/outdated.js';
import { fetchProgram } from '../../harness/fetch.js';
import { programPaths } from '../../harness/paths.js';
import type { Context } from '../../process/context.js';
import type { ProfiledBuild } from '../../profile/build.js';
import type { Profile } from '../../profile/model.js';
import { hashOfText } from '../../profile/store.js';
import { Failure } from '../../support/errors.js';
import { readIfPresent } from '../../support/files.js';
import { withFoldersIn, withScratch } from '../../support/scratch.js';
import { plural } from '../../support/text.js';
import { realPath } from '../../support/walk.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
import { Clock } from './clock.js';
import { Confirmer } from './confirm.js';
import { Texts } from './edits.js';
import { Lab, type Executable } from './lab.js';
import { measureLoops } from './measure.js';
import type { TunedProgram } from './model.js';
import { findingsOf, nothingFound } from './outcome.js';
import { admit, checkPromises } from './promises.js';
import { Search } from './search.js';
import type { Session } from './session.js';
import { keepProfile } from './store.js';
import { hotLoopsOf } from './survey.js';
import { measureWithheld, untimedOf, withheldGroups, type Withheld } from './withheld.js';

export interface TuneOptions {
  /** Names of fixes that may go in although no run can check their promises. */
  allow?: readonly string[];
  /** How far printed numbers may move, as a part of their size. */
  tolerance?: number;
  /** How far they may move in any case. By default, `tolerance`. */
  floor?: number;
  /** Seconds. */
  budget?: number;
}

export const defaultBudget = 300;
/** With fewer, a loop with a tenth of the time cannot be told from noise. */
const leastSamples = 30;

type Result = Omit<TunedProgram, 'name' | 'build' | 'stopped' | 'seconds'>;

/** `subject.program` has all its builds. On a cancel, and at the budget's end, the result has what is proven. */
export function tuneProgram(
  subject: ProfiledBuild,
  options: TuneOptions,
  outer: Context,
): Promise<TunedProgram> {
  const { program, build } = subject;
  const folder = realPath(outer.root);
  return withProgram(program, outer, async (context) => {
    const clock = new Clock(options.budget ?? defaultBudget, context);
    await clock.until(0, (limited) =>
      update(subject, clock, { ...limited, emit: (event) => context.emit(event) }),
    );
    const result = clock.stopped
      ? undefined
      : await withScratch((scratch) =>
          withFoldersIn(programPaths(context.root, program).bin, (newFolder) =>
            tuneBuilt({ subject, clock, scratch, newFolder, folder }, options, context),
          ),
        );
    const { stopped, elapsed: seconds } = clock;
    const findings = result ?? { ...nothingFound(folder), withheld: [] };
    return { name: program.name, build: build.name, ...findings, stopped, seconds };
  });
}

/** The other builds are made too, since the patch must compile in each. */
async function update({ program }: ProfiledBuild, clock: Clock, context: Context): Promise<void> {
  const outdated = await outdatedBuilds(context.root, program);
  if (outdated.length === 0) return;
  clock.tell('building', `Building ${program.name}`);
  await fetchProgram(program, context);
  await buildProgram(narrowedTo(program, outdated), context);
}

interface Setting extends Pick<Session, 'subject' | 'clock' | 'scratch'> {
  newFolder: () => string;
  folder: string;
}

async function tuneBuilt(
  setting: Setting,
  options: TuneOptions,
  unlimited: Context,
): Promise<Result | undefined> {
  const { subject, clock, scratch, folder } = setting;
  const { allow = [], tolerance: relative = 0, floor = relative } = options;
  const texts = new Texts();
  const lab = new Lab({ ...setting, texts, tolerance: { relative, floor } }, unlimited);
  const start = await clock.until(0, async (context) => {
    clock.tell('profiling', `Profiling ${subject.program.name} · ${subject.build.name}`);
    const base = await lab.build([], context);
    await lab.profileRound([base], context);
    const profile = firstProfileOf(base, subject);
    await keepProfile(subject, profile, base.folder, context);
    clock.tell('compiling', 'Asking the compiler about the hot loops');
    const began = clock.elapsed;
    const loops = await hotLoopsOf(profile, subject, scratch, context);
    lab.seconds.build = Math.max(lab.seconds.build, clock.elapsed - began);
    return { base, loops };
  });
  if (!start) return undefined;
  const { base, loops } = start;
  const search = new Search({ texts, allow, clock, scratch });
  await search.propose(loops);
  const session: Session = { subject, clock, texts, lab, base, scratch, attempts: search.attempts };

  // Each stage leaves what the later ones need: a usual amount, or their share if time is short.
  const { build, profile, run } = lab.seconds;
  const least = 2 * build + 2 * FEWEST_SAMPLES * (profile + run);
  if (least > clock.left)
    clock.warn(
      `One run takes ${run.toFixed(1)} s, so proving a gain needs a --budget of ${Math.ceil(2 * least + clock.elapsed)} or more, or a smaller input.`,
    );
  const toConfirm = Math.min(2 * build + 2 * profile + 24 * run, 0.3 * clock.left);
  const toMeasure = Math.min(3 * build + 20 * profile, 0.3 * clock.left);
  const watched = Math.ceil(Math.min(Math.max(5, 5 * run), 0.06 * clock.left));
  const toVerify = Math.min(2 * build + watched, 0.12 * clock.left);
  await clock.until(toConfirm + toMeasure + toVerify, (context) => search.run(context));
  await clock.until(toConfirm + toMeasure / 2, (context) =>
    checkPromises(session, watched, context),
  );
  admit(session.attempts, allow);
  await clock.until(toConfirm / 2, (context) => measureLoops(session, toConfirm, context));
  const confirmer = new Confirmer(session);
  const toWithheld = Math.min(withheldGroups(session.attempts).length, 2) * (build + 8 * profile);
  await clock.until(0, (context) => confirmer.run(toWithheld, context));
  const { proven } = confirmer;
  const withheld: Withheld = { gains: [], timed: new Set() };
  if (withheldGroups(session.attempts).length > 0)
    await clock.until(0, (context) =>
      measureWithheld(session, proven?.kept ?? [], withheld, context),
    );
  const untimed = untimedOf(session.attempts, withheld);
  const result = {
    ...(await findingsOf(session, loops, proven, folder)),
    withheld: withheld.gains.sort((a, b) => b.gain - a.gain),
    ...(untimed.length > 0 && { untimed }),
  };
  for (const [file, hash] of Object.entries(result.sources)) {
    if (hashOfText((await readIfPresent(file)) ?? '') !== hash)
      clock.warn(`${file} changed during the tuning. The patch is for its earlier text.`);
  }
  return result;
}

function firstProfileOf(base: Executable, { program, build }: ProfiledBuild): Profile {
  const profile = base.profiles.get(0);
  const samples = profile?.samples ?? 0;
  if (profile && samples >= leastSamples) return profile;
  throw new Failure(
    `A run of ${program.name} · ${build.name} gives ${plural(samples, 'sample')}, too few to tell its loops' times. Give it an input that takes about a second.`,
  );
}
