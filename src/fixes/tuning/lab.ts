// Builds and runs a program with any choice of fixes. It does one thing at a time, so no compile disturbs a run.
import path from 'node:path';
import { Rebuilder } from '../../harness/rebuild/rebuilder.js';
import { runSpecsOf } from '../../harness/run/program.js';
import { runSample, type OutputFiles, type RunSpec } from '../../harness/run/sample.js';
import type { Context } from '../../process/context.js';
import type { ProfiledBuild } from '../../profile/build.js';
import { isAllCompiledWithLines } from '../../profile/line-tables.js';
import type { Profile } from '../../profile/model.js';
import { lineTableFlags, profileRun } from '../../profile/run.js';
import { programPaths } from '../../harness/paths.js';
import { Loops } from '../../source/loops/index.js';
import { isWithin } from '../../source/loops/model.js';
import { SourceText } from '../../source/text.js';
import { getOrAdd } from '../../support/collections.js';
import { Failure } from '../../support/errors.js';
import type { Sample } from '../../timing/model.js';
import { captureOutput, stampsIn } from '../trials/capture.js';
import { resultsIn } from '../trials/results.js';
import { requireRoomForRun } from '../trials/room.js';
import { toolOf } from '../trials/executables.js';
import type { OutputComparison } from '../trials/model.js';
import { compareOutputs, type Output, type Tolerance } from '../trials/outputs.js';
import { editsOf, flagsOf, type TunedCandidate } from './attempt.js';
import { spanAfter, type Span, type Texts } from './edits.js';
import { loopChangeOf, type LoopChange, type Pair, type Reading } from './evidence.js';
import type { LineEdit, RejectionReason } from './model.js';

/** The program with some fixes, or with none. */
export interface Executable {
  edits: LineEdit[];
  files: ReadonlyMap<string, Buffer>;
  folder: string;
  /** By round. The runs of one round are taken one after the other. */
  profiles: Map<number, Profile>;
  outputs: Output[];
  loops: Map<string, Promise<Loops>>;
  /** It could not be built, or a run failed. It is not run again. */
  failure?: { reason: RejectionReason; why: string };
}

export interface LabOptions {
  subject: ProfiledBuild;
  texts: Texts;
  tolerance: Tolerance;
  scratch: string;
  /** Names a folder beside the build's own, where the program's relative paths hold. */
  newFolder: () => string;
}

/** Enough to show what varies among the original's runs. */
const mostOutputs = 12;

export class Lab {
  /** The longest that each has taken lately, for planning. */
  readonly seconds = { build: 0, profile: 0, run: 0 };
  private readonly executables = new Map<string, Executable>();
  private readonly rebuilder: Rebuilder;
  private readonly streams: OutputFiles;
  private current: Context;
  private unchanged?: Executable;
  private rounds = 0;

  constructor(
    private readonly options: LabOptions,
    context: Context,
  ) {
    const { subject, scratch } = options;
    this.current = context;
    this.streams = { stdout: path.join(scratch, 'stdout'), stderr: path.join(scratch, 'stderr') };
    // The rebuilder keeps its objects through all stages, and each stage has its own time limit.
    const signalNow = (): AbortSignal => this.current.signal;
    this.rebuilder = new Rebuilder(subject, path.join(scratch, 'executables'), {
      root: context.root,
      get signal() {
        return signalNow();
      },
      emit: (event) => this.current.emit(event),
      warn: (message) => this.current.warn(message),
      detail: (line) => this.current.detail(line),
    });
  }

  /** The same choice gives the same executable. With no fixes, a failure is thrown. */
  async build(attempts: readonly TunedCandidate[], context: Context): Promise<Executable> {
    const { subject, texts, newFolder } = this.options;
    const edits = editsOf(attempts);
    const flagsFor = (tool: string): string[] =>
      flagsOf(attempts.filter(({ original }) => toolOf(original.command) === tool));
    const key = JSON.stringify([
      edits.map((edit) => JSON.stringify(edit)).sort(),
      flagsOf(attempts).sort(),
    ]);
    const known = this.executables.get(key);
    if (known) return known;
    const [files, folder, start] = [texts.with(edits), newFolder(), performance.now()];
    // prettier-ignore
    const made: Executable = { edits, files, folder, profiles: new Map(), outputs: [], loops: new Map() };
    const hasLines = await isAllCompiledWithLines(subject, context.root);
    this.current = context;
    try {
      await this.rebuilder.build(
        {
          edits: files,
          flags: (call) => [...flagsFor(call.tool), ...(hasLines ? [] : lineTableFlags(call))],
        },
        folder,
      );
    } catch (error) {
      if (!(error instanceof Failure) || attempts.length === 0 || context.signal.aborted)
        throw error;
      made.failure = { reason: 'does-not-compile', why: this.tidied(error.message) };
    }
    this.seconds.build = Math.max(this.seconds.build, (performance.now() - start) / 1000);
    if (attempts.length === 0) this.unchanged = made;
    this.executables.set(key, made);
    return made;
  }

  /** Profiles each once. The order turns over from round to round. */
  async profileRound(all: readonly Executable[], context: Context): Promise<void> {
    const { scratch, subject } = this.options;
    const round = this.rounds++;
    const roots = [programPaths(context.root, subject.program).buildDir];
    for (const each of round % 2 === 0 ? all : all.toReversed()) {
      const start = performance.now();
      await this.attempt(each, context, async (spec) => {
        const { profile, sample } = await profileRun(
          {
            ...{ spec, files: this.streams, texts: each.files, scratch, roots },
            executable: path.join(each.folder, subject.program.bin),
            expectedSeconds: this.unchanged?.profiles.get(0)?.seconds,
          },
          context,
        );
        each.profiles.set(round, round === 0 ? profile : { ...profile, modules: [] });
        return sample;
      });
      if (each === this.unchanged) this.seconds.profile = (performance.now() - start) / 1000;
    }
  }

  /** One run without a sampler. Undefined if it failed. */
  time(executable: Executable, context: Context): Promise<Sample | undefined> {
    return this.attempt(executable, context, (spec) =>
      runSample(spec, this.streams, context.signal),
    );
  }

  /** Against all that the original's runs have written. */
  outputOf({ outputs }: Executable): OutputComparison {
    return compareOutputs(this.unchanged?.outputs ?? [], outputs, this.options.tolerance);
  }

  /** The time of some lines of the unedited source, over the rounds that have both executables. */
  async changeOf(span: Span, before: Executable, after: Executable): Promise<LoopChange> {
    const pairs: Pair<Reading>[] = [];
    for (const [round, theirs] of after.profiles) {
      const ours = before.profiles.get(round);
      if (ours)
        pairs.push([await this.read(span, before, ours), await this.read(span, after, theirs)]);
    }
    return loopChangeOf(pairs);
  }

  private async read(given: Span, executable: Executable, profile: Profile): Promise<Reading> {
    const { path: file, from, to } = spanAfter(given, executable.edits);
    const loops = await getOrAdd(executable.loops, file, () =>
      Loops.of(file, new SourceText(executable.files.get(file) ?? this.options.texts.of(file))),
    );
    const holds = ({ line }: { line: number }): boolean => from <= line && line <= to;
    const rows = profile.loops.filter((row) => row.path === file && holds(row));
    // An outer loop's total has its inner loops already.
    const extents = rows.map((row) =>
      loops.all.find((each) => each.line === row.line && each.column === row.column),
    );
    const outermost = rows.filter((row, own) =>
      extents.every((extent, other) => other === own || !extent || !isWithin(row, extent)),
    );
    return {
      samples: outermost.reduce((sum, { totalSamples }) => sum + totalSamples, 0),
      secondsPerSample: profile.samples > 0 ? profile.seconds / profile.samples : 1e-3,
    };
  }

  /** A fix whose promise is false may crash the program, or keep it from ending. */
  private async attempt(
    executable: Executable,
    context: Context,
    run: (spec: RunSpec) => Promise<Sample>,
  ): Promise<Sample | undefined> {
    if (executable.failure) return undefined;
    const { program, build } = this.options.subject;
    const { folder: cwd, outputs } = executable;
    const isUnchanged = executable === this.unchanged;
    const [spec] = runSpecsOf(context.root, program, build.name);
    const patience = isUnchanged ? undefined : Math.ceil(10 + 5 * this.seconds.run);
    // A file that an earlier run named after its time is not this run's output.
    const stamps = await stampsIn(cwd);
    try {
      const sample = await run({
        ...spec,
        cwd,
        timeoutSeconds: spec.timeoutSeconds ?? patience,
      }).finally(() => requireRoomForRun(cwd));
      if (isUnchanged) this.seconds.run = sample.wallSeconds ?? 0;
      const output = await captureOutput(this.streams, cwd, stamps, spec.measure);
      if (outputs.length >= mostOutputs && this.outputOf(executable).isSame) outputs.shift();
      outputs.push(resultsIn(output, program.ignore ?? []));
      return sample;
    } catch (error) {
      if (!(error instanceof Failure) || context.signal.aborted) throw error;
      error.message = this.tidied(error.message);
      if (isUnchanged) throw error;
      executable.failure = { reason: 'run-failed', why: error.message };
      return undefined;
    }
  }

  private tidied(message: string): string {
    return message.replaceAll(`${this.options.scratch}${path.sep}`, '');
  }
}
