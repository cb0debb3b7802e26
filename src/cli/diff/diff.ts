import type { Analysis } from '../../findings/analysis.js';
import { type Change, compareBuilds, namesOf } from '../../findings/compare.js';
import { findingMatcher } from '../../findings/filter.js';
import { topics } from '../../findings/model.js';
import { samenessBetween } from '../../harness/build/provenance.js';
import { noRemarksAdvice } from '../../remarks/builds.js';
import { changesMarkdown, changesText } from '../../reports/changes.js';
import { changeJson } from '../../reports/findings-json.js';
import { Failure, UserError } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import { analyse, warnOfSources } from '../analyses.js';
import { buildAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { coloursFor } from '../terminal.js';
import { rawDiffText } from './raw.js';

export interface Options extends InputOptions, OutputOptions<'text' | 'json' | 'markdown'> {
  raw?: boolean;
  failOnRegression?: boolean;
}

type Sides = [Analysis, Analysis];

export async function diff(paths: [string, string], options: Options): Promise<void> {
  const sides: Sides = [await sideAt(paths[0], options), await sideAt(paths[1], options)];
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
  const sameness = samenessBetween(sides, names);
  if (format === 'json') return toJson({ schema: 1, changes: changes.map(changeJson), sameness });
  if (format === 'markdown') return changesMarkdown(changes, names, shownPath, sameness);
  return changesText(changes, sides[1], { colours: coloursFor(output), shownPath }, sameness);
}
