// Profiles a config's build, and stores the profile beside its remarks. Its timings are left alone.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Analysis } from '../findings/analysis.js';
import type { Build, Program } from '../harness/config/model.js';
import { buildPaths, programPaths } from '../harness/paths.js';
import { loadTimings } from '../harness/results/load.js';
import { runSpecsOf } from '../harness/run/program.js';
import { progress, type Context } from '../process/context.js';
import { mergedBuild } from '../remarks/builds.js';
import { originsOf, profilePathOf, readOriginsFile } from '../remarks/origins.js';
import { SourceResolver } from '../remarks/paths.js';
import { Failure } from '../support/errors.js';
import { hashOf } from '../support/files.js';
import { withScratch } from '../support/scratch.js';
import { isInside, realPath } from '../support/walk.js';
import { attribute, type AttributeOptions, type Attribution } from './attribute.js';
import { judge, NOTICEABLE, requireSamples } from './doubts.js';
import { buildWithLines, copyOf, isAllCompiledWithLines } from './line-tables.js';
import type { Profile } from './model.js';
import type { CallsIn } from './places/templates.js';
import type { SamplingOptions } from './record.js';
import { recordRun } from './run.js';
import type { Recording } from './samplers/recording.js';
import { Binary } from './stacks/binary.js';
import { saveProfiles } from './store.js';

export interface ProfiledBuild {
  program: Program;
  build: Build;
}

export interface BuildOptions extends SamplingOptions {
  sourceRoot?: string;
  /** A recording of this build to use, in place of a run. */
  imported?: Recording;
}

/** Call it with the program's lock held, as `withProgram` does. */
export async function profileBuild(
  subject: ProfiledBuild,
  options: BuildOptions,
  context: Context,
): Promise<Profile> {
  const { program, build } = subject;
  const paths = buildPaths(context.root, program, build.name);
  if (!existsSync(paths.executable))
    throw new Failure(`There is no ${paths.executable} to profile. Build it first, with -b.`);
  const executable = realPath(paths.executable);
  const [spec] = runSpecsOf(context.root, program, build.name);
  const expectedSeconds = await earlierSeconds(subject, context.root);
  const recordIn = async (cwd: string): Promise<Recording> => {
    const fileOf = (stream: string): string => path.join(paths.bin, `${stream}-profile.txt`);
    const request = {
      ...{ ...options, expectedSeconds, executable, spec: { ...spec, cwd, measure: undefined } },
      files: { stdout: fileOf('stdout'), stderr: fileOf('stderr') },
    };
    return (await recordRun(request, context)).recording;
  };
  let recording = options.imported ?? (await recordIn(spec.cwd));
  requireSamples(recording, spec.label);

  const attribution = await withScratch(async (scratch): Promise<Attribution> => {
    const sources = { ...sourcesOf(subject, options.sourceRoot, context.root), scratch };
    const plain = await attribute(recording, sources, context.signal);
    const lacking = [...plain.lineless]
      .filter(([, samples]) => samples >= NOTICEABLE * plain.profile.samples)
      .map(([binary]) => binary);
    const hasSome = lacking.every((binary) => binary.mayHaveLines);
    if (lacking.length === 0 || (hasSome && (await isAllCompiledWithLines(subject, context.root))))
      return plain;

    progress(context, `Building a copy of ${program.name} · ${build.name} with line tables`);
    const folder = await buildWithLines(
      subject,
      sources.keptSources ?? new Map(),
      scratch,
      context,
    ).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      context.warn(`${spec.label}: line tables could not be added in a copy. ${error.message}`);
    });
    if (!folder) return plain;
    const copies = new Map<Binary, string>();
    for (const binary of plain.lineless.keys()) {
      const copy = await copyOf(binary, scratch);
      if (copy) copies.set(binary, copy);
    }
    const differs = lacking.some((binary) => binary.path === executable && !copies.has(binary));
    const hasLines = (await Binary.open(path.join(folder, program.bin))).mayHaveLines;
    if (!differs || !hasLines || options.imported)
      return attribute(recording, { ...sources, copies }, context.signal);

    context.warn(
      `${spec.label}: the copy with line tables has other machine code, so the profile is the copy's. Build with -g to profile the build itself.`,
    );
    recording = await recordIn(folder);
    requireSamples(recording, spec.label);
    const ofCopy = await attribute(recording, sources, context.signal);
    ofCopy.profile.modules = ofCopy.profile.modules.filter((each) => !isInside(each.path, scratch));
    return ofCopy;
  });
  judge(attribution, recording, spec.label, context);

  const profile = { program: program.name, build: build.name, ...attribution.profile };
  // The profile goes stale with the executable, even one that only starts the code that was sampled.
  if (!profile.modules.some((module) => module.path === executable))
    profile.modules.push({ path: executable, hash: await hashOf([executable]), addresses: [] });
  await saveProfiles(profilePathOf(paths.remarks), [profile]);
  context.emit({ type: 'profiled', program: program.name, build: build.name });
  return profile;
}

function sourcesOf(
  { program, build }: ProfiledBuild,
  sourceRoot: string | undefined,
  root: string,
): AttributeOptions {
  const { buildDir, bin, reports } = programPaths(root, program);
  const { remarks } = buildPaths(root, program, build.name);
  const homes = [buildDir, path.dirname(program.configPath), bin].map(realPath);
  const { keptSources } = originsOf(remarks);
  let analysis: Promise<Analysis> | undefined;
  const callsIn: CallsIn = async (file) => {
    const read = await (analysis ??= Analysis.of(
      mergedBuild(remarks),
      new SourceResolver({ roots: [root] }),
    ));
    const source = read.source(file);
    return source ? (await read.compiled(source)).loops.all.filter(({ call }) => call) : [];
  };
  return {
    keptSources,
    callsIn: keptSources.size > 0 ? callsIn : undefined,
    roots: [...(sourceRoot === undefined ? [] : [path.resolve(sourceRoot)]), buildDir],
    move:
      keptSources.size > 0
        ? { from: readOriginsFile(remarks).folder, to: realPath(reports) }
        : undefined,
    isProject: (binary) => homes.some((home) => isInside(binary.path, home)),
  };
}

async function earlierSeconds(
  { program, build }: ProfiledBuild,
  root: string,
): Promise<number | undefined> {
  const timings = await loadTimings(root, program).catch(() => undefined);
  return timings?.builds.find(({ name }) => name === build.name)?.samples.at(-1)?.cpuSeconds;
}
