import { realpathSync } from 'node:fs';
import { scopeOf } from '../../findings/filter.js';
import { samenessBetween } from '../../harness/build/provenance.js';
import { slowdownOf } from '../../profile/slowdown.js';
import type { Build } from '../../remarks/builds.js';
import { mermaid } from '../../reports/mermaid.js';
import { githubComment } from '../../reports/review/github.js';
import { markdownReport } from '../../reports/review/markdown.js';
import { sarifReport } from '../../reports/review/sarif.js';
import type { Review } from '../../reports/review/section.js';
import { UserError } from '../../support/errors.js';
import { analyse, filteredFindings, warnOfSources } from '../analyses.js';
import { changesSince } from '../check/baseline.js';
import { countRecords } from '../count/count.js';
import { buildsAt } from '../input.js';
import { type OutputOptions, writeResult } from '../output.js';
import { joinProfiles, requireProfiles } from '../profiles.js';
import type { ListingFlags } from './listing.js';

const writers = {
  html: async (review: Review) => (await import('../../reports/review/html.js')).htmlReport(review),
  markdown: markdownReport,
  github: githubComment,
  sarif: sarifReport,
};

export interface Options
  extends ListingFlags, OutputOptions<keyof typeof writers | 'listing' | 'mermaid'> {
  baseline?: string;
}

export async function report(paths: string[], options: Options): Promise<void> {
  const { format, output, baseline, profile, minShare } = options;
  const given = { '--baseline': baseline, '--profile': profile, '--min-share': minShare };
  const [flag] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (flag !== undefined && !(format in writers)) {
    throw new UserError(`${flag} is for ${Object.keys(writers).join(', ')}, not for ${format}.`);
  }
  const builds = await buildsAt(paths, options);
  if (format === 'listing')
    return (await import('./listing.js')).writeListing(builds, paths, options);
  const result =
    format === 'mermaid'
      ? mermaid(await countRecords(builds, paths, 'pass', options))
      : await writers[format](await reviewOf(builds, paths, options));
  await writeResult(output, result);
}

async function reviewOf(builds: Build[], paths: string[], options: Options): Promise<Review> {
  const analyses = await analyse(builds, paths, options);
  await joinProfiles(analyses, options);
  requireProfiles(analyses, options, 'some');
  const changes = await changesSince(analyses, options);
  await warnOfSources(analyses.filter((analysis) => !changes.has(analysis)));
  const sections = [];
  for (const analysis of analyses) {
    const findings = await filteredFindings(analysis, options);
    const since = changes.get(analysis);
    const sameness =
      since && samenessBetween([since.before, analysis], ['The baseline', 'this build']);
    const slowdown =
      since &&
      (await slowdownOf([since.before, analysis], since.changes, [
        'the baseline',
        analysis.build.name,
      ]));
    sections.push({ analysis, findings, changes: since?.changes, sameness, slowdown });
  }
  const root = realpathSync.native(options.sourceRoot ?? '.');
  return { sections, root, isChosen: scopeOf(options).minor === true };
}
