// Builds a program with its memory accesses watched, and runs it once.
import { mkdir, open, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Build, Program } from '../../harness/config/model.js';
import { programPaths } from '../../harness/paths.js';
import { Rebuilder } from '../../harness/rebuild/rebuilder.js';
import { runSpecsOf } from '../../harness/run/program.js';
import { commandOf } from '../../harness/run/sample.js';
import { progress, type Context } from '../../process/context.js';
import { runShell, type Command } from '../../process/shell.js';
import { languageOfSource } from '../../source/languages.js';
import { Failure } from '../../support/errors.js';
import { withFoldersIn } from '../../support/scratch.js';
import { splitLines } from '../../support/text.js';
import { realPath } from '../../support/walk.js';
import { mainSourceOf, type CompileCommand } from '../../toolchain/command.js';
import { compileForRemarks } from '../../toolchain/compile.js';
import { writeOverlay } from '../../toolchain/overlay.js';
import { startCompiler, type Ended } from '../../toolchain/start.js';
import { requireRoomForRun } from '../trials/room.js';
import { RECORD_BYTES } from './record.js';
import { RUNTIME_SOURCE, WRAPPED } from './runtime.js';

export interface WatchedProgram {
  /** Absent for a source that is a whole program. */
  build?: { program: Program; build: Build } | undefined;
  /** The compiles that hold the watched loops. */
  commands: readonly [CompileCommand, ...CompileCommand[]];
  edits: ReadonlyMap<string, Buffer>;
  sites: number;
  seconds: number;
  /** For the runtime's notes, which take 16 bytes for each byte that a loop's run touches. */
  megabytes: number;
}

export interface WatchedRun {
  record: Buffer;
  /** Completes "The run …", unless it came to its end. */
  ending?: string | undefined;
}

const linkFlags = WRAPPED.map((name) => `-Wl,--wrap=${name}`);

/**
 * Later optimizations would merge or drop the accesses that the source has. GCC reports none to a
 * local that its points-to analysis can follow.
 */
function watchingFlags({ family, source }: CompileCommand): string[] {
  const common =
    '-O1 -g1 -gdwarf-4 -w -fno-lto -fno-tree-vectorize -fno-omit-frame-pointer -fno-sanitize=all -fsanitize=thread';
  const own =
    languageOfSource(source) === 'fortran'
      ? '-fno-tree-pta -fno-inline -std=legacy'
      : family === 'gcc'
        ? '-fno-tree-pta -Dregister= -U_FORTIFY_SOURCE -fno-builtin-memcpy -fno-builtin-memmove -fno-builtin-memset'
        : '-Dregister= -U_FORTIFY_SOURCE -mllvm -tsan-instrument-read-before-write';
  return `${common} ${own}`.split(' ');
}

function check({ failed, output }: Ended): void {
  const lines = splitLines(output);
  if (failed) throw new Failure(lines.find((line) => /error|undefined/i.test(line)) ?? output);
}

/** `read` gets the results while the executable is still there. Throws a `Failure` if it cannot be built. */
export function runWatched<Result>(
  watched: WatchedProgram,
  scratch: string,
  context: Context,
  read: (run: WatchedRun) => Promise<Result>,
): Promise<Result> {
  // It runs beside the build's own folder, so that relative paths hold.
  const parent = watched.build ? programPaths(context.root, watched.build.program).bin : scratch;
  return withFoldersIn(parent, (newPath) => runIn(newPath(), watched, scratch, context, read));
}

async function runIn<Result>(
  folder: string,
  watched: WatchedProgram,
  scratch: string,
  context: Context,
  read: (run: WatchedRun) => Promise<Result>,
): Promise<Result> {
  const { build, seconds } = watched;
  const { root, signal } = context;
  const record = path.join(scratch, 'record');
  progress(context, 'Building the program with its memory accesses watched');
  await writeFile(record, Buffer.alloc(watched.sites * RECORD_BYTES));
  const runtime = await compileRuntime(watched, record, scratch, signal);
  const log = await open(path.join(scratch, 'output'), 'w');
  try {
    const spec = build && runSpecsOf(root, build.program, build.build.name)[0];
    let command: Command;
    if (build && spec) {
      await rebuild(build, watched, { runtime, folder, scratch }, context);
      command = commandOf(spec);
    } else command = [await buildAlone(watched, { runtime, folder, scratch }, signal)];
    progress(context, `Checking the promises in a run of at most ${seconds} s`);
    const threads = spec?.threads === undefined ? {} : { OMP_NUM_THREADS: String(spec.threads) };
    const { failure, wallSeconds } = await runShell(command, {
      cwd: folder,
      env: { ...spec?.env, ...threads },
      timeoutSeconds: seconds,
      signal,
      output: [log.fd, log.fd],
    });
    await requireRoomForRun(folder);
    const ending =
      failure && (wallSeconds > 0.9 * seconds ? `was stopped after ${seconds} s` : failure);
    return await read({ record: await readFile(record), ending });
  } finally {
    await log.close();
  }
}

async function compileRuntime(
  { commands: [command], sites, megabytes }: WatchedProgram,
  record: string,
  scratch: string,
  signal: AbortSignal,
): Promise<string> {
  const [source, object] = [path.join(scratch, 'watch.c'), path.join(scratch, 'watch.o')];
  const name = [...Buffer.from(record)]
    .map((byte) => `\\${byte.toString(8).padStart(3, '0')}`)
    .join('');
  const settings = `#define RECORD "${name}"\n#define SITES ${sites}\n#define MOST_BYTES (${megabytes}ull << 20)\n`;
  await writeFile(source, settings + RUNTIME_SOURCE);
  const target = command.flags.filter((flag) => /^--(?:target|sysroot|gcc-toolchain)=/.test(flag));
  const flags =
    '-O2 -w -fPIC -fno-builtin -fexceptions -fno-omit-frame-pointer -ftls-model=initial-exec -x c -c'.split(
      ' ',
    );
  check(await startCompiler(command, [...target, ...flags, source, '-o', object], signal, scratch));
  return object;
}

interface Places {
  runtime: string;
  folder: string;
  scratch: string;
}

async function rebuild(
  build: { program: Program; build: Build },
  { commands, edits }: WatchedProgram,
  { runtime, folder, scratch }: Places,
  context: Context,
): Promise<void> {
  const flags = ({ source }: { source?: string }): string[] => {
    if (source === undefined) return linkFlags;
    const own = commands.find((command) => mainSourceOf(command) === realPath(source));
    // Any source that includes an edited header may hold the copy of the loop that runs.
    const isC = (file: string): boolean =>
      languageOfSource(file) === 'c' || languageOfSource(file) === 'c++';
    const inHeader = [...edits.keys()].some((file) => !languageOfSource(file));
    const like =
      own ?? (inHeader && isC(source) ? commands.find((each) => isC(each.source)) : undefined);
    return like ? watchingFlags(like) : [];
  };
  const rebuilder = new Rebuilder(build, path.join(scratch, 'objects'), context);
  await rebuilder.build({ edits, flags, linkInputs: [runtime] }, folder);
}

async function buildAlone(
  { commands: [command], edits }: WatchedProgram,
  { runtime, folder, scratch }: Places,
  signal: AbortSignal,
): Promise<string> {
  const objects = path.join(scratch, 'objects');
  const overlay = await writeOverlay(edits, objects);
  const compiled = await compileForRemarks(
    command,
    { folder: objects, overlay, flags: watchingFlags(command), isBrief: true },
    signal,
  );
  check(compiled);
  await mkdir(folder);
  const executable = path.join(folder, 'program');
  const inputs = [compiled.object, runtime, ...command.flags, '-lm', ...linkFlags];
  check(await startCompiler(command, [...inputs, '-w', '-o', executable], signal));
  return executable;
}
