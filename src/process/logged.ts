import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { finished } from 'node:stream/promises';
import { stripVTControlCharacters } from 'node:util';
import { join } from 'shlex';
import { shorten, indent } from '../support/text.js';
import type { Context } from './context.js';
import { runShell, type Command, type ShellOptions } from './shell.js';

export interface LoggedCommands extends Pick<ShellOptions, 'cwd' | 'env'> {
  commands: readonly Command[];
  log: string;
  /** Continue the log instead of starting it anew. */
  append?: boolean;
  onLine?: (line: string) => void;
  /** For a log that is about to be removed: a failure shows the output's `end` without naming the log, or `nothing`. */
  unkeptLogShows?: 'end' | 'nothing' | undefined;
}

export interface LoggedResult {
  seconds: number;
  /** Absent on success. Completes a sentence such as "The build …", and shows the output's end. */
  failure?: string;
}

const TAIL_LINES = 20;

/** Runs commands in order until one fails, with their output in a log. */
export async function runLogged(step: LoggedCommands, context: Context): Promise<LoggedResult> {
  await mkdir(path.dirname(step.log), { recursive: true });
  const log = createWriteStream(step.log, { flags: step.append ? 'a' : 'w' });
  const logged = finished(log).catch((error: Error) =>
    context.warn(`The log is incomplete: ${error.message}`),
  );
  const tail: string[] = [];
  const record = (line: string): void => {
    log.write(`${line}\n`);
    context.detail(line);
    if (tail.push(shorten(line, 400)) > TAIL_LINES) tail.shift();
  };
  const output = (coloured: string): void => {
    const line = stripVTControlCharacters(coloured);
    record(line);
    step.onLine?.(line);
  };
  let seconds = 0;
  try {
    for (const command of step.commands) {
      record(`$ ${typeof command === 'string' ? command : join([...command])}`);
      const { cwd, env } = step;
      const { failure, wallSeconds } = await runShell(command, {
        cwd,
        env,
        output,
        signal: context.signal,
      });
      seconds += wallSeconds;
      if (failure) return { seconds, failure: `${failure}.${endingOf(step, tail)}` };
    }
    return { seconds };
  } finally {
    log.end();
    await logged;
  }
}

function endingOf({ log, unkeptLogShows }: LoggedCommands, tail: readonly string[]): string {
  if (unkeptLogShows === 'nothing') return '';
  return ` ${unkeptLogShows ? 'Its output ends' : `The end of ${log}`}:\n${indent(tail.join('\n'))}`;
}
