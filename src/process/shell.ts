import { randomUUID } from 'node:crypto';
import os from 'node:os';
import { createInterface } from 'node:readline';
import type { Duplex, Readable } from 'node:stream';
import { execa, type Options, type ResultPromise } from 'execa';
import { Failure } from '../support/errors.js';
import { RUN_MARK, endStrays, endTree } from './tree.js';

/** A config's command for the shell, or a program and its arguments, which no shell reads. */
export type Command = string | readonly [program: string, ...args: string[]];

export interface ShellOptions {
  cwd: string;
  /** Changes to our own environment; `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  timeoutSeconds?: number;
  /**
   * For a program's run, open files for stdout and stderr. For a tool, a function that gets each line
   * of both. Nothing that a run starts outlasts it, while a tool may leave a server running.
   */
  output: [stdout: number, stderr: number] | ((line: string) => void);
  /** A program and its arguments to start the shell under. */
  wrapper?: string[];
  /** The command reads our standard input. Otherwise it has none. */
  hasInput?: boolean;
}

export interface ShellResult {
  /** Absent on success. Completes a sentence such as "The build …". */
  failure?: string;
  wallSeconds: number;
  cpuSeconds?: number;
  /** How many processes a run left behind, which were then ended. */
  leftRunning?: number;
}

/** The first exchanges with a new shell are slow, on both sides. */
const HANDSHAKES = 4;

/**
 * The shell says on descriptor 3 when it is ready, waits for the word to go, and says when the
 * command is done; the outer shell does so for a command that calls `exit` or `exec`. So the clock
 * runs for the command alone, without our fork or the shell's start.
 * Descriptor 4 closes if we are killed outright; a watcher then ends the process group, and
 * those processes of a run that left the group.
 */
const SUPERVISOR = `
faros_mark=$1 faros_command=$2
shift 2
(
  read -r _ <&4
  trap '' TERM
  [ -z "$faros_mark" ] || { kill -s TERM 0; grep -ls "${RUN_MARK}=$faros_mark" /proc/[0-9]*/environ | cut -d/ -f3 | xargs kill -s KILL; }
  kill -s KILL 0
) >/dev/null 2>&1 3>&- &
watcher=$!
(
  [ -z "$faros_mark" ] || export ${RUN_MARK}="$faros_mark"
  ${'echo ready >&3; read -r _ <&3 || exit; '.repeat(HANDSHAKES)}
  eval "$faros_command" 3>&-
  status=$?
  echo done >&3
  exit $status
) 4>&-
status=$?
echo done >&3
times >&3
kill -s KILL $watcher 2>/dev/null
wait $watcher 2>/dev/null
exit $status`;

const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs and times a config's command. Cancelling, or the time-out, ends all that it started. */
export async function runShell(command: Command, options: ShellOptions): Promise<ShellResult> {
  const { signal, timeoutSeconds, output } = options;
  signal?.throwIfAborted();
  const mark = typeof output === 'function' ? '' : randomUUID();
  const child = start(command, options, mark);
  const { pid } = child;
  if (pid === undefined) {
    throw new Failure(`Cannot start a shell in ${options.cwd}: ${(await child).originalMessage}`);
  }
  const clock = startClock(child.stdio.at(3) as Duplex | undefined);
  if (typeof output === 'function') {
    for (const stream of [child.stdout, child.stderr]) readLines(stream, output);
  }
  // A daemon that the command leaves behind may hold the pipes open for ever.
  child.once('exit', () => {
    setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), 1000).unref();
  });

  let ending: Promise<void> | undefined;
  const end = (): void => void (ending ??= endTree(pid));
  const timer = timeoutSeconds && setTimeout(end, Math.min(timeoutSeconds * 1000, LONGEST_TIMER));
  signal?.addEventListener('abort', end);
  await child;
  clearTimeout(timer);
  signal?.removeEventListener('abort', end);
  await ending;
  const times = clock();
  const leftRunning = mark ? await endStrays(pid, mark) : 0;
  signal?.throwIfAborted();
  const failure = ending ? `timed out after ${timeoutSeconds} s` : describeExit(child);
  return { ...times, failure, ...(leftRunning > 0 && { leftRunning }) };
}

function start(command: Command, options: ShellOptions, mark: string): ResultPromise {
  const { cwd, env, output, hasInput, wrapper = [] } = options;
  const streams = typeof output === 'function' ? ['pipe', 'pipe'] : output;
  const common = { cwd, env, reject: false, buffer: false };
  // execa takes any open descriptor, though its types list only the lowest.
  const stdio = (...more: string[]): Options['stdio'] =>
    [hasInput ? 'inherit' : 'ignore', ...streams, ...more] as unknown as Options['stdio'];
  const isScript = typeof command === 'string';
  if (process.platform === 'win32') {
    const [file, ...args] = isScript ? [command] : command;
    return execa(file, args, { ...common, shell: isScript, stdio: stdio() });
  }
  const words = isScript ? [command] : ['env -- "$@"', ...command];
  const [file = '', ...args] = [...wrapper, '/bin/sh', '-c', SUPERVISOR, 'sh', mark, ...words];
  return execa(file, args, { ...common, detached: true, stdio: stdio('pipe', 'pipe') });
}

/** Gives a function that reads the clock once the shell has ended. */
function startClock(supervisor: Duplex | undefined): () => Omit<ShellResult, 'failure'> {
  let started = performance.now();
  let stopped: number | undefined;
  let report = '';
  supervisor?.on('error', () => undefined);
  supervisor?.on('data', (chunk: Buffer) => {
    const now = performance.now();
    report += chunk.toString();
    if (report.includes('done')) stopped ??= now;
    else {
      started = performance.now();
      supervisor.write('\n');
    }
  });
  return () => ({
    wallSeconds: Math.round(((stopped ?? performance.now()) - started) * 1e6) / 1e9,
    cpuSeconds: cpuSecondsIn(report),
  });
}

/** `times` prints user and system time, first of the shell and then of its children. */
function cpuSecondsIn(report: string): number | undefined {
  const [, , user, system] = [...report.matchAll(/(\d+)m *([\d.,]+)s/g)].map(
    ([, minutes, seconds = '']) => Number(minutes) * 60 + Number(seconds.replace(',', '.')),
  );
  return user === undefined || system === undefined
    ? undefined
    : Number((user + system).toFixed(6));
}

function readLines(input: Readable | null, onLine: (line: string) => void): void {
  if (input)
    createInterface({ input, crlfDelay: Infinity })
      .on('line', onLine)
      .on('error', () => undefined);
}

function describeExit({ exitCode, signalCode }: ResultPromise): string | undefined {
  if (exitCode === 0) return undefined;
  if (exitCode === null) return `was ended by ${signalCode}`;
  const [name] =
    Object.entries(os.constants.signals).find(([, number]) => number === exitCode - 128) ?? [];
  return `exited with status ${exitCode}${name ? ` (${name})` : ''}`;
}
