// What the editor can ask of the worker. It gets the findings of a file, never all remarks.
import { setImmediate as breathe } from 'node:timers/promises';
import type { Analysis } from '../findings/analysis.js';
import type { Filter } from '../findings/filter.js';
import { findingsAt } from '../findings/lookup.js';
import type { Finding } from '../findings/model.js';
import type { AnnotatedSource } from '../reports/diff-view.js';
import { unique } from '../support/collections.js';
import { UserError } from '../support/errors.js';
import { realPath } from '../support/walk.js';
import { Amendments } from './amendments.js';
import { type Sides, listChanges } from './changes.js';
import { type Choice, Chooser } from './choice.js';
import { describeConfig, findConfigs, isConfig, readinessOf } from './configs.js';
import { diffSide, passesOn } from './diff.js';
import { SourceView } from './file-view.js';
import { listHotLoops, listSlowdown } from './hot-loops.js';
import { countsOf, listFindings, missingSources } from './lists.js';
import { Placer } from './placing.js';
import { filesInNewFolders } from './new-folders.js';
import type * as Wire from './protocol.js';
import { Workspace } from './workspace.js';

/** Problems lists the findings of this many files that are not open, the weightiest first. */
const mostClosedFiles = 200;

export class Core {
  private workspace: Workspace;
  private readonly chooser = new Chooser();
  private readonly amendments = new Amendments();
  private openSources: string[] = [];
  private configPaths: Promise<string[]> = Promise.resolve([]);

  constructor(
    setup: Wire.Setup,
    private readonly events: Wire.Events,
  ) {
    this.workspace = new Workspace(setup, events);
  }

  /** Starts afresh. */
  async configure(setup: Wire.Setup): Promise<void> {
    this.workspace.close();
    this.workspace = new Workspace(setup, this.events);
    this.workspace.setOpenSources(this.openSources);
    await this.rescan();
    this.events.changed({ remaining: 0, total: 0 });
  }

  setOpenSources(paths: string[]): void {
    this.workspace.setOpenSources((this.openSources = paths));
  }

  async rescan(): Promise<void> {
    const scanned = this.workspace.scan();
    this.configPaths = scanned.then(() => findConfigs(this.workspace.setup));
    await this.configs();
  }

  async filesChanged(paths: string[]): Promise<void> {
    await this.workspace.filesChanged(paths);
    const known = await this.configPaths;
    const added: string[] = [];
    for (const file of paths.map(realPath))
      if (!known.includes(file) && (await isConfig(file))) added.push(file);
    const isGone = await Promise.all(known.map(async (file) => !(await isConfig(file))));
    if (added.length > 0 || isGone.includes(true))
      this.configPaths = findConfigs(this.workspace.setup);
    await this.configs();
  }

  async pathsCreated(paths: string[]): Promise<void> {
    const files = await filesInNewFolders(paths);
    if (files.length > 0) await this.filesChanged(files);
  }

  /** As they are on disk now. */
  async configs(): Promise<Wire.ConfigInfo[]> {
    const configs = await Promise.all((await this.configPaths).map(describeConfig));
    if (JSON.stringify(configs) !== JSON.stringify(this.chooser.configs)) {
      this.events.configsChanged((this.chooser.configs = configs));
    }
    return configs;
  }

  readinessOf(config: string, program: string): ReturnType<typeof readinessOf> {
    return readinessOf(config, program);
  }

  /** Resolves once every known file has been read. */
  settled(): Promise<void> {
    return this.workspace.settled();
  }

  /** All builds, or those that have remarks on a source. */
  builds(source?: string): Wire.BuildInfo[] {
    const has = (analysis: Analysis): unknown => !source || analysis.source(realPath(source));
    return this.chooser
      .ordered(this.workspace)
      .filter(has)
      .map(({ build }) => this.workspace.infoOf(build));
  }

  /** Loads the build in any file or folder, and gives its id. A hidden one is only for comparing. */
  openBuild(path: string, isHidden = false): Promise<string> {
    return this.workspace.open(path, isHidden);
  }

  /** Has the remark file `saved` stand in for some sources of a build. With none, they are the build's again. */
  async amend(id: string, sources: string[], saved?: string): Promise<void> {
    const fresh =
      saved === undefined ? undefined : this.analysis(await this.openBuild(saved, true));
    for (const source of sources) this.amendments.set(this.analysis(id), realPath(source), fresh);
  }

  previousOf(id: string): Promise<string | undefined> {
    return this.workspace.previousOf(id);
  }

  select(selection: Wire.Selection): void {
    this.chooser.selection = selection;
  }

  /** The build shown for a source, or else for the workspace, and the pair to compare. */
  async shown(source?: string): Promise<Wire.Shown | undefined> {
    const { workspace, chooser } = this;
    const choice =
      (source && chooser.choose(workspace, realPath(source))) || chooser.choose(workspace);
    if (!choice) return undefined;
    const [id, other] = [choice.shown.build.id, choice.other?.build.id];
    const pair: Wire.Shown['pair'] =
      other === undefined ? undefined : choice.isBaseline ? [other, id] : [id, other];
    return {
      build: workspace.infoOf(choice.shown.build),
      pair,
      counts: await countsOf(this.amendments.over(choice.shown)),
    };
  }

  async fileView(path: string, text: string): Promise<Wire.FileView | undefined> {
    const view = await this.sourceView(realPath(path), text);
    return view?.full(this.workspace.setup.canExplain);
  }

  /** The squiggles of files as they are saved. */
  async savedSquiggles(): Promise<[path: string, squiggles: Wire.Squiggle[]][]> {
    const paths: string[] = [];
    const selected = this.workspace.analysis(this.chooser.selection.shown) ?? [];
    for (const analysis of unique([selected, this.chooser.ordered(this.workspace)].flat())) {
      paths.push(...unique((await analysis.findings()).flatMap(({ path }) => path ?? [])));
    }
    const all: [string, Wire.Squiggle[]][] = [];
    for (const path of unique(paths)) {
      await breathe();
      const squiggles = (await this.sourceView(path))?.squiggles() ?? [];
      if (squiggles.length > 0) all.push([path, squiggles]);
    }
    const isMild = ([, squiggles]: (typeof all)[number]): number =>
      Number(squiggles.every(({ severity }) => severity === 'information'));
    return all.sort((a, b) => isMild(a) - isMild(b)).slice(0, mostClosedFiles);
  }

  /** The findings at a line, from 1, of the editor's text, and the source as it was compiled. */
  async findingsAt(path: string, text: string, line: number): Promise<Wire.FindingsAt | undefined> {
    const { shown } = this.choiceFor(realPath(path)) ?? {};
    const source = shown?.source(realPath(path));
    if (!shown || !source) return undefined;
    const compiled = await shown.compiled(source);
    const placer = new Placer(compiled, text);
    const lines = [...(compiled.text?.lines ?? [])];
    const then = lines.findIndex((_, index) => placer.lineOf(index + 1) === line) + 1;
    const findings: Finding[] = findingsAt(await shown.findingsOf(source), then);
    return { build: this.workspace.infoOf(shown.build), findings, lines, isStale: placer.isStale };
  }

  findings(id: string, filter: Filter): Promise<Wire.FindingList> {
    return listFindings(this.amendments.over(this.analysis(id)), filter);
  }

  hotLoops(id: string): Promise<Wire.HotList> {
    return listHotLoops(this.analysis(id), this.workspace.profiles);
  }

  missingSources(): Wire.MissingSource[] {
    return this.workspace.analyses().flatMap(missingSources);
  }

  async changes(before: string, after: string): Promise<Wire.ChangeList> {
    await this.workspace.settled();
    const sides = this.sides(before, after);
    const [a, b] = [this.workspace.infoOf(sides[0].build), this.workspace.infoOf(sides[1].build)];
    return { before: a, after: b, ...(await listChanges(sides)) };
  }

  async slowdown(before: string, after: string): Promise<Wire.ListedSlowdown> {
    await this.workspace.settled();
    return listSlowdown(this.sides(before, after), this.workspace.profiles);
  }

  async diffSide(request: Wire.DiffRequest): Promise<AnnotatedSource> {
    await this.workspace.settled();
    return diffSide(this.sides(request.before, request.after), request);
  }

  passes({ before, after, source }: Wire.DiffRequest): string[] {
    return passesOn(this.sides(before, after), source);
  }

  /** Where a line of a build's source, as it was compiled, is in the saved file. */
  async targetOf(id: string, key: string, line: number): Promise<Wire.Target | undefined> {
    const source = this.analysis(id).source(key);
    if (source?.path === undefined) return undefined;
    const { path } = source;
    const target = new Placer(await this.analysis(id).compiled(source)).targetOf({ path, line });
    return target ?? { path, line: line - 1, start: 0, end: 0 };
  }

  private async sourceView(key: string, text?: string): Promise<SourceView | undefined> {
    const choice = this.choiceFor(key);
    const source = choice?.shown.source(key);
    return choice && source && SourceView.of(choice, source, text);
  }

  private choiceFor(key: string): Choice | undefined {
    const choice = this.chooser.choose(this.workspace, key);
    const fresh = choice && this.amendments.of(choice.shown, key);
    return fresh ? { shown: fresh, other: undefined, isBaseline: false } : choice;
  }

  private sides(before: string, after: string): Sides {
    return [this.analysis(before), this.analysis(after)];
  }

  private analysis(id: string): Analysis {
    const analysis = this.workspace.analysis(id);
    if (!analysis)
      throw new UserError(`The remarks of ${id} are gone. Build again, and then compare.`);
    return analysis;
  }
}
