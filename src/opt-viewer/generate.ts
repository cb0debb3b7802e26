// The `-g` of LLNL's FAROS: the files that it writes, under its names.
import { existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import path from 'node:path';
import { compareBuilds } from '../findings/compare.js';
import { diffSets } from '../findings/raw-diff.js';
import { rootOfReports } from '../remarks/folders.js';
import type { Problem, Remark } from '../remarks/model.js';
import { toYaml } from '../remarks/yaml/writer.js';
import { Failure, UserError, codeOf, messageOf } from '../support/errors.js';
import { writeWhole } from '../support/whole-file.js';
import { type Build, type Entry, loadBuild } from './build.js';
import { indexPage } from './index-page.js';
import { type Report, type ReportLink, Website } from './site.js';
import { aliasPage, missingSourceMessage, sourcePage } from './source-page.js';
import { Sources } from './sources.js';

export interface GenerateOptions {
  signal?: AbortSignal;
  onProgress?(message: string): void;
  onProblem?(problem: Problem): void;
}

/** As in LLNL's FAROS, a kind is one tag: `!AnalysisAliasing` and `!Failure` are in `all` alone. */
const diffKinds = { all: undefined, passed: 'Passed', missed: 'Missed', analysis: 'Analysis' };

type Pair = readonly [Build, Build];

const diffName = ([a, b]: readonly [string, string] | string[], kind: string): string =>
  `${a}-${b}-${kind}`;
const namesOf = (builds: readonly Build[]): string[] => builds.map(({ name }) => name);
const remarkPathOf = (folder: string, name: string): string =>
  path.join(folder, `${name}.opt.yaml`);

/**
 * Writes the reports of each build in `folder` (`reports/<program>`), and of each pair of them.
 * A build that cannot be read is a problem, and costs only its own reports.
 */
export async function generateReports(
  folder: string,
  builds: string[],
  options: GenerateOptions = {},
): Promise<void> {
  refuseClashes(builds);
  const loaded = await loadBuilds(path.resolve(folder), builds, options);
  const writer = new Writer(path.resolve(folder), loaded, options);
  try {
    for (const build of loaded) await writer.writeBuild(build);
    for (const pair of pairsOf(loaded)) await writer.writeDiffs(pair);
  } catch (error) {
    if (!(error instanceof Error && 'errno' in error)) throw error;
    const remedy = codeOf(error) === 'ENOSPC' ? 'Free some space' : 'Make that place writable';
    throw new Failure(`Cannot write the reports: ${messageOf(error)}. ${remedy}, then run -g.`);
  }
}

function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [Item, Item] => [a, b]));
}

/** A diff must not overwrite a build, or another diff. */
function refuseClashes(builds: readonly string[]): void {
  const kinds = Object.keys(diffKinds);
  const diffs = pairsOf(builds).flatMap((pair) => kinds.map((kind) => diffName(pair, kind)));
  const clash = [...builds, ...diffs].find((name, index, all) => all.indexOf(name) < index);
  if (clash === undefined) return;
  throw new UserError(`Two reports would be named ${clash}. Rename a build in the config.`);
}

async function loadBuilds(
  folder: string,
  names: readonly string[],
  options: GenerateOptions,
): Promise<Build[]> {
  const remedy = `Build ${path.basename(folder)} with -b, then run -g again.`;
  if (!names.some((name) => existsSync(remarkPathOf(folder, name)))) {
    throw new UserError(`${folder} has no remarks of ${names.join(' or ')}. ${remedy}`);
  }
  const sources = new Sources([rootOfReports(folder)]);
  const builds: Build[] = [];
  for (const name of names) {
    const file = remarkPathOf(folder, name);
    const build = existsSync(file) && (await loadBuild(name, file, sources, options.signal));
    if (!build || (build.records === 0 && build.problems.some(({ fatal }) => fatal))) {
      const cause = build ? build.problems.map(({ message }) => message).join(' ') : 'Not built.';
      const message = `${cause} The reports of ${name} were not written. ${remedy}`;
      options.onProblem?.({ path: file, message, fatal: true });
      continue;
    }
    if (build.entries.length === 0) build.problems.push({ path: file, message: whyEmpty(build) });
    for (const problem of build.problems) options.onProblem?.(problem);
    builds.push(build);
  }
  for (const source of new Set(builds.flatMap(({ entries }) => entries.map((e) => e.source)))) {
    if (source.content || source.isSystem) continue;
    options.onProblem?.({ path: folder, message: missingSourceMessage(source.file) });
  }
  return builds;
}

function whyEmpty({ name, records }: Build): string {
  const flags = records > 0 ? '-g' : '-O2 or higher and -fsave-optimization-record';
  return `${name} has no remarks${records > 0 ? ' with a position' : ''}. Compile it with ${flags}, and build again.`;
}

class Writer {
  constructor(
    private readonly folder: string,
    private readonly builds: readonly Build[],
    private readonly options: GenerateOptions,
  ) {}

  async writeBuild(build: Build): Promise<void> {
    const { name, entries } = build;
    const navigation = [this.reportLinks(name)];
    await this.writeSite(name, { title: name, builds: [build], entries, navigation });
  }

  async writeDiffs(pair: Pair): Promise<void> {
    const [before, after] = pair;
    const names = namesOf(pair);
    const comparison = await compareBuilds(before.analysis, after.analysis);
    const records = diffSets(before.set, after.set);
    const entries = [...onlyIn(before, after, false), ...onlyIn(after, before, true)];
    for (const [kind, tag] of Object.entries(diffKinds)) {
      const name = diffName(names, kind);
      const isOfKind = (remark: Remark): boolean => tag === undefined || remark.tag === tag;
      const yaml = records.filter(isOfKind).map(toYaml).join('');
      await writeWhole(remarkPathOf(this.folder, name), yaml);
      const kinds = Object.keys(diffKinds).map((other) =>
        linkTo(other, diffName(names, other), name),
      );
      await this.writeSite(name, {
        title: names.join(' → ') + (tag ? `: ${kind}` : ''),
        builds: pair,
        comparison,
        entries: entries.filter(({ remark }) => isOfKind(remark)),
        navigation: [this.reportLinks(diffName(names, 'all')), kinds],
      });
    }
  }

  private reportLinks(current: string): ReportLink[] {
    const names = namesOf(this.builds);
    return [
      ...names.map((name) => linkTo(name, name, current)),
      ...pairsOf(names).map((pair) => linkTo(pair.join(' → '), diffName(pair, 'all'), current)),
    ];
  }

  private async writeSite(name: string, report: Omit<Report, 'program'>): Promise<void> {
    const site = new Website({ ...report, program: path.basename(this.folder) });
    const target = path.join(this.folder, `html-${name}`);
    await fs.mkdir(target, { recursive: true });
    // The index goes first and comes back last, so that a cancelled report never looks whole.
    const stale = (await fs.readdir(target)).filter((file) => file.endsWith('.html'));
    for (const file of ['index.html', ...stale])
      await fs.rm(path.join(target, file), { force: true });
    for (const page of site.pages) {
      this.options.signal?.throwIfAborted();
      await writeWhole(path.join(target, page.fileName), sourcePage(site, page));
      for (const alias of page.aliases) await writeWhole(path.join(target, alias), aliasPage(page));
    }
    await writeWhole(path.join(target, 'index.html'), indexPage(site));
    this.options.onProgress?.(`Wrote ${path.relative('', path.join(target, 'index.html'))}`);
  }
}

function linkTo(label: string, name: string, current: string): ReportLink {
  return { label, folder: `html-${name}`, isCurrent: name === current };
}

function onlyIn(side: Build, other: Build, added: boolean): Entry[] {
  return side.entries.filter(({ key }) => !other.set.has(key)).map((e) => ({ ...e, added }));
}
