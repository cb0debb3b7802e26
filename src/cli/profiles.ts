// Gives a command's builds their profiles. One that is stale is named, and left out.
import { existsSync } from 'node:fs';
import type { Analysis } from '../findings/analysis.js';
import type { Profile } from '../profile/model.js';
import { buildLabel } from '../remarks/builds.js';
import { profilePathOf } from '../remarks/origins.js';
import { UserError } from '../support/errors.js';
import type { InputOptions } from './options.js';
import { warn } from './terminal.js';

const remedy = 'Take one with "faros profile".';

/** The profiles stored with the builds, or else those in the file of `--profile`. */
export async function joinProfiles(
  analyses: readonly Analysis[],
  { profile: file }: Pick<InputOptions, 'profile'> = {},
): Promise<void> {
  if (file !== undefined) return joinSaved(analyses, file);
  for (const analysis of analyses.filter(({ build }) => existsSync(profilePathOf(build.id)))) {
    // Loaded only now, since a build without a profile should not wait for their schema.
    const { describeStaleness, loadProfile } = await import('../profile/store.js');
    const { timesOf } = await import('../profile/times.js');
    const stored = await loadProfile(analysis.build.id);
    const subject = `The profile of ${buildLabel(analysis.build)}`;
    if (stored.state === 'fresh') analysis.setTimes(timesOf(stored.profile));
    else if (stored.state === 'unreadable') warn(`${subject} was left out. ${stored.message}`);
    else if (stored.state === 'stale')
      warn(`${subject} is stale, and was left out: ${describeStaleness(stored)}. ${remedy}`);
  }
}

/** `--min-share` leaves nothing of a build without a profile. A gate must not pass for that. */
export function requireProfiles(
  analyses: readonly Analysis[],
  { minShare }: InputOptions,
  need: 'all' | 'some',
): void {
  const lacking = analyses.filter(({ times }) => !times).map(({ build }) => buildLabel(build));
  if (minShare === undefined || lacking.length === 0) return;
  const message = `--min-share needs a current profile, and there is none of ${lacking.join(', ')}. ${remedy}`;
  if (need === 'all' || lacking.length === analyses.length) throw new UserError(message);
  warn(message);
}

async function joinSaved(analyses: readonly Analysis[], file: string): Promise<void> {
  const { describeStaleness, readProfiles, stalenessOf } = await import('../profile/store.js');
  const { timesOf } = await import('../profile/times.js');
  const profiles = readProfiles(file);
  const labels = (): string => analyses.map(({ build }) => buildLabel(build)).join(', ');
  const pairs = analyses.flatMap((analysis) => {
    const profile = profileFor(analysis, profiles, analyses.length === 1);
    return profile ? [{ analysis, profile }] : [];
  });
  if (pairs.length === 0) {
    const held = profiles.map(({ program, build = 'a command' }) =>
      buildLabel({ program, name: build }),
    );
    throw new UserError(
      `${file} has the profile of ${held.join(', ') || 'nothing'}, and the remarks are of ${labels()}. Name the remarks of the build that was profiled.`,
    );
  }
  for (const { analysis, profile } of pairs) {
    const staleness = await stalenessOf(profile, analysis.build.keptSources);
    if (staleness) {
      warn(`${file} is stale, and was left out: ${describeStaleness(staleness)}. ${remedy}`);
    } else if (profile.loops.length > 0 && !profile.loops.some((at) => analysis.source(at.path))) {
      throw new UserError(
        `${file} names no source of ${buildLabel(analysis.build)}. Is it the profile of another program?`,
      );
    } else analysis.setTimes(timesOf(profile));
  }
}

/** A config's build has the profile of its name. Without names, one of each leaves no doubt. */
function profileFor(
  { build }: Analysis,
  profiles: readonly Profile[],
  isOnlyBuild: boolean,
): Profile | undefined {
  const named = profiles.find((p) => p.program === build.program && p.build === build.name);
  const [only, ...others] = profiles;
  const hasNoName = only?.build === undefined || build.program === undefined;
  return named ?? (isOnlyBuild && others.length === 0 && hasNoName ? only : undefined);
}
