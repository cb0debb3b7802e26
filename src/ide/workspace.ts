// Finds a workspace's builds and configs, and follows the files that the editor says have changed.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Analysis } from '../findings/analysis.js';
import type { Source } from '../findings/digest.js';
import { pathMatcher } from '../findings/filter.js';
import { type Build, buildLabel, findBuilds } from '../remarks/builds.js';
import { isRemarkFileName, stemOf } from '../remarks/names.js';
import { isProfileFileName, previousPathOf } from '../remarks/origins.js';
import { SourceResolver } from '../remarks/paths.js';
import { UserError } from '../support/errors.js';
import { isInside, realPath } from '../support/walk.js';
import { Library } from './library.js';
import { LiveFiles } from './live-files.js';
import { Profiles } from './profiles.js';
import type { BuildInfo, Events, Setup } from './protocol.js';

/** While files are being read, the editor hears of it no more often than this. */
const reportEveryMs = 250;

export class Workspace {
  readonly profiles: Profiles;
  private readonly library: Library;
  private readonly live = new LiveFiles((file) => this.library.touch(file));
  /** Builds that were opened by name. They may lie anywhere. */
  private readonly opened = new Set<string>();
  /** Opened for a comparison alone, and never shown by default. */
  private readonly hidden = new Set<string>();
  private openSources = new Set<string>();
  private scanning: Promise<void> = Promise.resolve();
  private isScanWaiting = false;
  private timer: NodeJS.Timeout | undefined;
  private lastReport = 0;

  constructor(
    readonly setup: Setup,
    private readonly events: Events,
  ) {
    const isExcluded = pathMatcher(setup.exclude);
    this.profiles = new Profiles((file) => !isExcluded(file));
    const wants = ({ isSystem, key }: Source): boolean =>
      (setup.system || !isSystem) && !isExcluded(key);
    this.library = new Library(this.newResolver(), wants, {
      changed: (sources) => {
        const isOpen = sources.some((source) => this.openSources.has(source));
        if (isOpen) this.followOpenSources();
        this.report(isOpen);
      },
      problems: (problems) => problems.length > 0 && events.problems(problems),
    });
  }

  /** Their records are read first. */
  setOpenSources(paths: readonly string[]): void {
    this.openSources = new Set(paths.map(realPath));
    this.library.urgentStems = new Set(paths.map(stemOf));
    this.followOpenSources();
  }

  /** Looks for builds again. Requests that come during a scan share the next one. */
  scan(): Promise<void> {
    if (this.isScanWaiting) return this.scanning;
    this.isScanWaiting = true;
    const next = async (): Promise<void> => {
      this.isScanWaiting = false;
      this.library.resolver = this.newResolver();
      const found = await findBuilds(this.setup.folders.filter((folder) => existsSync(folder)));
      for (const given of this.opened) found.push(...(await findBuilds([given]).catch(() => [])));
      // First, so that the remarks of a new build never meet the profile of the old one.
      await this.updateProfiles();
      const builds = new Map(found.map((build) => [build.id, build]));
      for (const [id, { analysis }] of this.library.entries) {
        this.library.update(builds.get(id) ?? { ...analysis.build, files: [] });
      }
      for (const build of builds.values()) this.library.update(build);
      await this.updateProfiles();
    };
    return (this.scanning = this.scanning.then(next, next));
  }

  /** A known remark file is read again by itself. Anything else that matters needs a scan. */
  async filesChanged(paths: readonly string[]): Promise<void> {
    const files = (): string[] =>
      [...this.library.entries.values()].flatMap(({ analysis }) =>
        analysis.build.files.map((f) => f.path),
      );
    const needsScan = (file: string): boolean => {
      if (isProfileFileName(file)) return true;
      if (!existsSync(file)) return files().some((known) => isInside(known, file));
      return !(isRemarkFileName(path.basename(file)) && this.library.touch(file));
    };
    if (paths.map(realPath).filter(needsScan).length > 0) await this.scan();
  }

  /** Loads the one build in a file or folder, wherever that is. */
  async open(given: string, isHidden: boolean): Promise<string> {
    const [build, ...others] = await findBuilds([given]);
    if (!build) throw new UserError(`No remark files are in ${given}.`);
    if (others.length > 0) {
      const names = [build, ...others].map(buildLabel).join(', ');
      throw new UserError(`${given} holds several builds (${names}). Choose one of them.`);
    }
    // It may be one of the workspace's own, so new that the watcher has not told of it.
    if (!this.library.entries.has(build.id)) await this.scan();
    if (!this.library.entries.has(build.id)) {
      this.opened.add(given);
      if (isHidden) this.hidden.add(build.id);
    }
    this.library.resolver = this.newResolver();
    this.library.update(build);
    await this.updateProfiles();
    await this.library.settled();
    return build.id;
  }

  /** The id of a build as it was before its last compile. */
  async previousOf(id: string): Promise<string | undefined> {
    const { analysis, previous } = this.library.entries.get(id) ?? {};
    if (analysis?.build.program === undefined) return previous?.build.id;
    return existsSync(previousPathOf(id)) ? this.open(previousPathOf(id), true) : undefined;
  }

  async settled(): Promise<void> {
    await this.scanning;
    await this.library.settled();
  }

  /** The builds that can be shown. */
  analyses(): Analysis[] {
    const all = [...this.library.entries.values()].map(({ analysis }) => analysis);
    return all.filter(({ build }) => build.files.length > 0 && !this.hidden.has(build.id));
  }

  analysis(id: string | undefined): Analysis | undefined {
    return [...this.library.entries.values()]
      .flatMap(({ analysis, previous }) => (previous ? [analysis, previous] : [analysis]))
      .find(({ build }) => build.id === id && build.files.length > 0);
  }

  infoOf(build: Build): BuildInfo {
    const { id, name, program, files } = build;
    const hasPrevious = program
      ? existsSync(previousPathOf(id))
      : this.library.entries.get(id)?.previous !== undefined;
    return { id, name, program, label: buildLabel(build), files: files.length, hasPrevious };
  }

  close(): void {
    clearTimeout(this.timer);
    this.live.close();
    this.library.close();
  }

  private followOpenSources(): void {
    this.live.follow(this.library.foldersAbout([...this.openSources]));
  }

  private async updateProfiles(): Promise<void> {
    for (const { analysis } of this.library.entries.values())
      if (await this.profiles.update(analysis)) this.report(true);
  }

  private newResolver(): SourceResolver {
    return new SourceResolver({ roots: this.setup.folders, pathMap: this.setup.pathMap });
  }

  private report(isUrgent: boolean): void {
    const isDone = this.library.remaining === 0;
    const wait =
      isUrgent || isDone ? this.lastReport + (isDone ? 0 : 100) - Date.now() : reportEveryMs;
    if (wait <= 0) clearTimeout(this.timer);
    else if (this.timer) return;
    this.timer = setTimeout(
      () => {
        [this.timer, this.lastReport] = [undefined, Date.now()];
        this.events.changed({ remaining: this.library.remaining, total: this.library.total });
      },
      Math.max(0, wait),
    );
  }
}
