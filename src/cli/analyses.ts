// Reads builds into findings for a command, and says where they cannot be trusted.
import { Analysis } from '../findings/analysis.js';
import { findingMatcher, scopeOf } from '../findings/filter.js';
import type { Finding } from '../findings/model.js';
import type { Build } from '../remarks/builds.js';
import { unique } from '../support/collections.js';
import { plural } from '../support/text.js';
import { reportProblems, resolverFor, shownPath } from './input.js';
import { holdOptimizerIfShort } from './optimizer.js';
import type { InputOptions } from './options.js';
import { warn } from './terminal.js';
import { Loops, mostParsedBytes, mostDepth } from '../source/loops/index.js';

/** `paths` are the arguments that the builds were found by. */
export async function analyse(
  builds: readonly Build[],
  paths: readonly string[],
  options: InputOptions,
): Promise<Analysis[]> {
  await holdOptimizerIfShort(builds.flatMap(({ files }) => files));
  const resolver = resolverFor(options);
  const { system } = scopeOf(options);
  const bookkeeping = Boolean(options.kind || options.pass || options.name);
  const analyses: Analysis[] = [];
  for (const build of builds) {
    const wants = ({ isSystem }: { isSystem: boolean }): boolean => system === true || !isSystem;
    analyses.push(await Analysis.of(build, resolver, { bookkeeping, wants }));
  }
  const remarkCount = analyses.reduce((sum, analysis) => sum + analysis.remarkCount, 0);
  reportProblems(
    analyses.flatMap(({ problems }) => problems),
    remarkCount,
    paths,
  );
  return analyses;
}

/** A build's findings that pass the filters, ranked. */
export async function filteredFindings(
  analysis: Analysis,
  options: InputOptions,
): Promise<Finding[]> {
  return (await analysis.findings(scopeOf(options))).filter(findingMatcher(options));
}

export async function warnOfSources(analyses: readonly Analysis[]): Promise<void> {
  const [missing, unsure, outdated, unread]: [string[], string[], string[], string[]] = [
    [],
    [],
    [],
    [],
  ];
  for (const analysis of analyses) {
    for (const source of analysis.sources()) {
      if (source.isSystem || source.key === '') continue;
      const { file, path, candidates } = source;
      if (candidates) unsure.push(`${file} (${candidates.map(shownPath).join(' or ')}?)`);
      else if (path === undefined) missing.push(file);
      else {
        const { isOutdated, loops } = await analysis.compiled(source);
        if (isOutdated) outdated.push(shownPath(path));
        if (loops === Loops.unread) unread.push(shownPath(path));
      }
    }
  }
  const remedy = 'Loops there could not be matched. Use --source-root or --path-map.';
  warnOf(missing, 'not found', remedy);
  warnOf(unsure, 'not found for certain', remedy);
  warnOf(outdated, 'changed since the compile', 'Lines may be off. Compile again.');
  warnOf(
    unread,
    `larger than ${mostParsedBytes >> 20} MB, or with loops nested over ${mostDepth} deep`,
    'Findings there stay where the compiler put them.',
  );
}

function warnOf(files: string[], what: string, remedy: string): void {
  const names = unique(files);
  const list = `${names.slice(0, 3).join(', ')}${names.length > 3 ? ', …' : ''}`;
  if (names.length > 0) warn(`${plural(names.length, 'source')} ${what}: ${list}. ${remedy}`);
}
