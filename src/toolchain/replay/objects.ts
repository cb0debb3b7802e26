// Gives the objects of a changed program, and compiles only those that it does not have yet.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { getOrAdd, unique } from '../../support/collections.js';
import { acrossCores } from '../../support/cores.js';
import { modifiedAt, stampOf } from '../../support/files.js';
import { realPath } from '../../support/walk.js';
import { groupsOf, valueOf, wordsOf, type Group } from '../record/words.js';
import { portable, repeat } from './call.js';
import { Mirror } from './mirror.js';
import { CannotReplay, type Variation } from './model.js';
import { sourcePathOf, type Unit } from './plan.js';
import { fortranReads, isFortran, prerequisitesIn } from './reads.js';

interface Job {
  unit: Unit;
  files: string[];
  /** The units whose Fortran modules it uses. */
  providers: Unit[];
}

export interface Made {
  object: string;
  /** The folders of the Fortran modules that it defines, and of all that those use. */
  modules: string[];
}

export class ObjectStore {
  private readonly headers = new Map<Unit, Promise<string[]>>();
  /** By a hash of all that went into the compile. */
  private readonly made = new Map<string, Made>();

  constructor(
    private readonly units: readonly Unit[],
    private readonly scratch: string,
    private readonly context: Context,
  ) {}

  async objectsFor(
    wanted: readonly Unit[],
    variation: Variation,
  ): Promise<{ objects: Map<Unit, Made>; compiled: string[] }> {
    const edits = variation.edits ?? new Map<string, Buffer>();
    const mirror = new Mirror(await mkdtemp(path.join(this.scratch, 'tree-')), edits);
    let waiting = await this.jobsFor(wanted, mirror);
    const read = new Set(unique(waiting.flatMap(({ files }) => files)).map(realPath));
    const unread = [...edits.keys()].find((file) => !read.has(file));
    if (unread) throw new CannotReplay(`no recorded compile of the program reads ${unread}`);

    const objects = new Map<Unit, Made>();
    const compiled: string[] = [];
    while (waiting.length > 0) {
      const ready = waiting.filter(({ providers }) => providers.every((each) => objects.has(each)));
      // Uses under #if can seem to form a circle. The build's own order then decides.
      const round = ready.length > 0 ? ready : waiting.slice(0, 1);
      await acrossCores(round, async (job) => {
        const { unit, files, providers } = job;
        const flags = variation.flags?.({ tool: unit.tool, source: sourcePathOf(unit) }) ?? [];
        const edited =
          edits.size === 0 ? [] : unique(files.map(realPath)).filter((file) => edits.has(file));
        const modules = unique(providers.flatMap((each) => objects.get(each)?.modules ?? []));
        const key = keyOf([
          unit.output,
          ...flags,
          ...edited,
          ...edited.map(mirror.textOf),
          ...modules.flatMap(modulesIn),
        ]);
        let made = this.made.get(key);
        if (!made && flags.length + edited.length === 0 && isCurrent(job))
          made = { object: unit.output, modules: [] };
        if (!made) {
          made = await this.compile(job, { flags, modules, mirror, edited });
          this.made.set(key, made);
          compiled.push(sourcePathOf(unit));
        }
        objects.set(unit, made);
      });
      waiting = waiting.filter(({ unit }) => !objects.has(unit));
    }
    return { objects, compiled };
  }

  private async jobsFor(wanted: readonly Unit[], mirror: Mirror): Promise<Job[]> {
    const fortran = new Map(
      this.units
        .filter((unit) => isFortran(unit) && existsSync(sourcePathOf(unit)))
        .map((unit) => [unit, fortranReads(unit, mirror.textOf)]),
    );
    const definers = new Map<string, Unit[]>();
    for (const [unit, { defines }] of fortran)
      for (const name of defines) getOrAdd(definers, name, () => []).push(unit);
    const needed = new Set(wanted);
    const providersOf = (unit: Unit): Unit[] =>
      (fortran.get(unit)?.uses ?? []).flatMap((name) => {
        const all = definers.get(name) ?? [];
        return all.includes(unit) ? [] : (all.find((each) => needed.has(each)) ?? all[0] ?? []);
      });
    for (const unit of needed) for (const provider of providersOf(unit)) needed.add(provider);
    return acrossCores(
      this.units.filter((unit) => needed.has(unit)),
      async (unit) => ({
        unit,
        files:
          fortran.get(unit)?.files ?? (await getOrAdd(this.headers, unit, () => this.scan(unit))),
        providers: providersOf(unit),
      }),
    );
  }

  private async scan(unit: Unit): Promise<string[]> {
    if (!isPreprocessed(unit)) return [sourcePathOf(unit)];
    const rule = path.join(await mkdtemp(path.join(this.scratch, 'scan-')), 'rule');
    const args = [
      ...wordsOf(optionsOf(unit)).filter((word) => word !== '-c'),
      '-w',
      '-M',
      '-MT',
      'x',
      '-MF',
      rule,
    ];
    await repeat(
      unit,
      { args, cwd: unit.directory, what: `Preprocessing ${unit.source}` },
      this.context,
    );
    return prerequisitesIn(rule, unit.directory);
  }

  private async compile(
    { unit, files }: Job,
    {
      flags,
      modules,
      mirror,
      edited,
    }: { flags: readonly string[]; modules: string[]; mirror: Mirror; edited: string[] },
  ): Promise<Made> {
    const folder = await mkdtemp(path.join(this.scratch, 'object-'));
    const [object, rule] = [
      path.join(folder, path.basename(unit.output)),
      path.join(folder, 'rule'),
    ];
    mirror.add(files);
    const cwd = mirror.folder(unit.directory);
    const own = wordsOf(mirror.argumentsFor(optionsOf(unit), unit.directory));
    const beside = path.dirname(sourcePathOf(unit));
    const args = isFortran(unit)
      ? [
          '-J',
          folder,
          ...modules.map((each) => `-I${each}`),
          ...own,
          `-I${unit.directory}`,
          `-I${beside}`,
        ]
      : [
          ...own,
          '-idirafter',
          beside,
          ...(isPreprocessed(unit) ? ['-MD', '-MT', 'x', '-MF', rule] : []),
        ];
    // __FILE__ and the debug information name the user's files. Flang has no such option.
    if (unit.tool !== 'flang') args.push(`-ffile-prefix-map=${mirror.top}=`);
    if (unit.tool === 'clang') args.push('-Qunused-arguments');
    const what = `Compiling ${unit.source}`;
    await repeat(unit, { args: [...args, ...flags, '-o', object], cwd, what }, this.context);
    const read =
      edited.length > 0 && existsSync(rule) ? prerequisitesIn(rule, cwd).map(realPath) : [];
    const missed = edited.find((file) => read.includes(file));
    if (missed)
      throw new CannotReplay(
        `${unit.source} reaches ${missed} by a path that cannot be redirected`,
      );
    return { object, modules: [folder, ...modules] };
  }
}

const isPreprocessed = ({ source }: Unit): boolean => !/\.(?:s|ii?|ll)$/.test(source);

/** The build's own object serves if nothing has written to it or to its sources. Its .mod files may be another build's. */
function isCurrent({ unit, files }: Job): boolean {
  if (isFortran(unit) || !unit.stamp || unit.stamp !== stampOf(unit.output)) return false;
  const builtAt = modifiedAt(unit.output);
  return files.every((file) => modifiedAt(file) <= builtAt);
}

/** A precompiled header holds the text as it was, so the header itself is read instead. */
function optionsOf({ arguments: words, directory }: Unit): Group[] {
  const groups = portable(groupsOf(words), directory).flat();
  return groups.flatMap((group, at): Group[] => {
    const [word, value = ''] = group;
    if (word === '-Xclang' && [value, groups[at - 1]?.[1]].includes('-include-pch')) return [];
    if (word === '-include-pch') return [['-include', value.replace(/\.[gp]ch$/, '')]];
    const modules = valueOf(group, '-J') ?? valueOf(group, '-module-dir');
    return [modules === undefined ? group : ['-I', modules]];
  });
}

function modulesIn(folder: string): Buffer[] {
  const names = readdirSync(folder).filter((name) => /\.s?mod$/.test(name));
  return names.sort().map((name) => readFileSync(path.join(folder, name)));
}

function keyOf(parts: readonly (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length} `).update(part);
  return hash.digest('hex');
}
