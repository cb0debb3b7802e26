import { existsSync } from 'node:fs';
import type { Analysis } from '../../findings/analysis.js';
import { type Change, compareBuilds, namesOf } from '../../findings/compare.js';
import { findingMatcher } from '../../findings/filter.js';
import { topics } from '../../findings/model.js';
import { noRemarksAdvice } from '../../remarks/builds.js';
import { provenancePathOf } from '../../remarks/origins.js';
import { changesMarkdown, changesText } from '../../reports/changes.js';
import { changeJson } from '../../reports/findings-json.js';
import { slowdownJson, slowdownMarkdown, slowdownText } from '../../reports/slowdown.js';
import { Failure, UserError } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import { analyse, warnOfSources } from '../analyses.js';
import { buildAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { joinProfiles, requireProfiles } from '../profiles.js';
import { coloursFor, note } from '../terminal.js';
import { rawDiffText } from './raw.js';

export interface Options extends InputOptions, OutputOptions<'text' | 'json' | 'markdown'> {
  raw?: boolean;
  failOnRegression?: boolean;
}

type Sides = [Analysis, Analysis];

export async function diff(paths: [string, string], options: Options): Promise<void> {
  const sides: Sides = [await sideAt(paths[0], options), await sideAt(paths[1], options)];
  await joinProfiles(sides);
  requireProfiles(sides, options, 'some');
  const needsChanges = !options.raw || options.failOnRegression;
  const changes = needsChanges ? await changesBetween(sides, options) : [];
  const result = options.raw ? rawDiffText(sides, options) : present(changes, sides, options);
  await writeResult(options.output, await result);
  const lost = changes.filter(({ change }) => change === 'lost').length;
  if (options.failOnRegression && lost > 0) throw new Failure(`${plural(lost, 'regression')}.`);
}

/** The one build at a path. It must have something to compare. */
async function sideAt(given: string, options: Options): Promise<Analysis> {
  const [analysis] = (await analyse([await buildAt(given, options)], [given], options)) as [
    Analysis,
  ];
  if (analysis.remarkCount > 0) return analysis;
  throw new UserError(`${given} has no remarks, so nothing can be compared. ${noRemarksAdvice}`);
}

/** The changes that pass the filters. */
export async function changesBetween(sides: Sides, options: InputOptions): Promise<Change[]> {
  const { changes, sharedSources } = await compareBuilds(
    ...sides,
    topics.filter((topic) => options.topic?.includes(topic)),
  );
  if (sharedSources === 0) {
    throw new UserError(
      'The two builds have no source in common, so nothing can be compared. Are they builds of one program?',
    );
  }
  await warnOfSources(sides);
  const matches = findingMatcher(options);
  return changes.filter(({ before, after }) => [before, after].some((f) => f && matches(f)));
}

async function present(changes: Change[], sides: Sides, options: Options): Promise<string> {
  const { format, output } = options;
  const names = namesOf(...sides);
  // Each is loaded only for builds that have what it reads.
  const sameness = sides.every(({ build }) => existsSync(provenancePathOf(build.id)))
    ? (await import('../../harness/build/provenance.js')).samenessBetween(sides, names)
    : undefined;
  const slowdown = sides.every(({ times }) => times)
    ? await (await import('../../profile/slowdown.js')).slowdownOf(sides, changes)
    : undefined;
  const lacking = names.filter((_, side) => !sides[side]?.times);
  if (lacking.length === 1)
    note(`With a profile of ${lacking.join()} too, the time would be compared loop by loop.`);
  if (format === 'json') {
    const time = slowdown && slowdownJson(slowdown);
    return toJson({ schema: 1, changes: changes.map(changeJson), sameness, slowdown: time });
  }
  if (format === 'markdown') {
    const time = slowdown ? `\n${slowdownMarkdown(slowdown, shownPath)}` : '';
    return changesMarkdown(changes, names, shownPath, sameness) + time;
  }
  const style = { colours: coloursFor(output), shownPath };
  const time = slowdown ? slowdownText(slowdown, shownPath) : '';
  return time + (await changesText(changes, sides[1], style, sameness));
}
