import { existsSync } from 'node:fs';
import os from 'node:os';
import { progress, type Context } from '../../process/context.js';
import { plural } from '../../support/text.js';
import { saveFile } from '../../support/whole-file.js';
import type { BuildFacts, BuildTimings, Machine, Sample } from '../../timing/model.js';
import { archiveOutputs } from '../build/install.js';
import type { Program } from '../config/model.js';
import { buildPaths, detailsPath, programPaths } from '../paths.js';
import { hostName } from '../run/sample.js';
import { DETAILS_VERSION } from './details.js';
import { buildsOf, emptyBuild, isUsable, readStored, type Stored } from './load.js';
import { formatValues } from './values.js';

/**
 * Changes a program's results. Each change reads the files anew and replaces them whole, so a kill
 * or a full disk leaves them as they were before or after it. The caller holds the program's lock.
 */
export class ResultsStore {
  private constructor(
    private readonly program: Program,
    private readonly context: Context,
  ) {}

  /** Throws if the files are there and cannot be read, so that no work is done for nothing. */
  static async open(program: Program, context: Context): Promise<ResultsStore> {
    const store = new ResultsStore(program, context);
    await store.read();
    return store;
  }

  async read(): Promise<BuildTimings[]> {
    return buildsOf(await this.readFiles(), this.program.name);
  }

  /** Saves a sample, as the latest of the program. */
  async add(
    name: string,
    sample: Sample,
    list: 'samples' | 'scalingSamples' = 'samples',
  ): Promise<void> {
    await this.change(name, (build, all) => {
      const order = all
        .flatMap(({ samples, scalingSamples }) => [...samples, ...scalingSamples])
        .reduce((next, other) => Math.max(next, (other.order ?? -1) + 1), 0);
      build[list].push({ ...sample, order });
      build.facts.machine = thisMachine();
    });
  }

  /**
   * Records what a build now is, or how it is run. Samples that were taken otherwise move to the
   * history. `assumed` is what to take as their executable if they name none; by default, this one.
   */
  async describe(name: string, facts: BuildFacts, { assumed = facts } = {}): Promise<void> {
    await this.replace(name, (known) => {
      const old = known.executableHash === undefined ? { ...assumed, ...known } : known;
      const difference = differenceBetween(old, facts);
      const now =
        difference === 'executable' ? { dataHash: old.dataHash, ...facts } : { ...old, ...facts };
      return { old, now, reason: difference && `has another ${difference}` };
    });
  }

  /** Moves a build's samples to the history, so that it is sampled from the start. */
  async retire(name: string): Promise<void> {
    await this.replace(name, (old) => ({ old, now: old, reason: 'is measured anew' }));
  }

  /** Records more about a build's executable as it is. */
  async amend(name: string, facts: BuildFacts): Promise<void> {
    await this.change(name, (build) => Object.assign(build.facts, facts));
  }

  /** Replaces a build's facts. With a reason, its samples move to the history under the old ones. */
  private async replace(
    name: string,
    decide: (known: BuildFacts) => { old: BuildFacts; now: BuildFacts; reason?: string },
  ): Promise<void> {
    const replacedAt = new Date().toISOString();
    let notice: string | undefined;
    await this.change(name, (build) => {
      const { old, now, reason } = decide(build.facts);
      build.facts = now;
      const { samples, scalingSamples } = build;
      const count = samples.length + scalingSamples.length;
      if (reason === undefined || count === 0) return;
      const usable = samples.filter(isUsable);
      build.history.push({ facts: old, samples: usable, scalingSamples, replacedAt });
      Object.assign(build, { samples: [], scalingSamples: [] });
      notice = `${this.program.name} · ${name} ${reason}: ${plural(count, 'sample')} moved to the history`;
    });
    if (notice === undefined) return;
    progress(this.context, notice);
    const { bin } = buildPaths(this.context.root, this.program, name);
    if (existsSync(bin)) await archiveOutputs(bin, replacedAt);
  }

  private readFiles(): Promise<Stored> {
    return readStored(programPaths(this.context.root, this.program).results);
  }

  private async change(
    name: string,
    edit: (build: BuildTimings, all: BuildTimings[]) => void,
  ): Promise<void> {
    const { name: program, unit, better } = this.program;
    const stored = await this.readFiles();
    const builds = buildsOf(stored, program);
    const build = builds.find((other) => other.name === name) ?? emptyBuild(name);
    if (!builds.includes(build)) builds.push(build);
    const historyLength = build.history.length;
    edit(build, builds);

    const saveDetails = (supersedes?: string): Promise<void> => {
      const usable = builds.map((each) => ({ ...each, samples: each.samples.filter(isUsable) }));
      const details = {
        ...stored.details,
        version: DETAILS_VERSION,
        program,
        unit,
        better,
        supersedes,
        builds: usable,
      };
      return saveFile(detailsPath(stored.file), `${JSON.stringify(details, undefined, 1)}\n`);
    };
    // Until the results file is rewritten, it still lists what has moved to the history.
    const isBehind =
      build.history.length > historyLength || stored.details?.supersedes === stored.hash;
    const supersedes = isBehind ? stored.hash : undefined;
    await saveDetails(supersedes);
    await saveValues(stored, program, builds);
    if (supersedes !== undefined) await saveDetails();
  }
}

async function saveValues(
  { file, values, bytes }: Stored,
  program: string,
  builds: BuildTimings[],
): Promise<void> {
  const listed = builds.filter(
    ({ name, samples }) => samples.length > 0 || values.get(program)?.has(name),
  );
  if (bytes === undefined && listed.length === 0) return;
  const lists = new Map(
    listed.map(({ name, samples }) => [name, samples.map(({ value }) => value)]),
  );
  const now = new Map(values).set(program, lists);
  if (!bytes?.includes('#')) return saveFile(file, formatValues(now));
  const { withComments } = await import('./comments.js');
  await saveFile(file, withComments(now, bytes, file));
}

/** What makes samples taken under the old facts unfit to count under the new. */
function differenceBetween(old: BuildFacts, now: BuildFacts): string | undefined {
  if (old.executableHash !== now.executableHash || old.librariesHash !== now.librariesHash)
    return 'executable';
  const differs = (key: keyof BuildFacts): boolean =>
    old[key] !== undefined && key in now && old[key] !== now[key];
  if (differs('dataHash')) return 'data file in copy';
  if (differs('command')) return 'run command';
  if (differs('measure')) return 'measure';
  return differs('threads') ? 'thread count' : undefined;
}

function thisMachine(): Machine {
  return {
    host: hostName(),
    system: `${os.type()} ${os.release()} ${os.machine()}`,
    processor: os.cpus()[0]?.model.trim(),
    cores: os.availableParallelism(),
  };
}
