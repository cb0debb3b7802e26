import { createColors } from 'picocolors';
import type { CommandEvent } from '../process/events.js';
import { escapeTerminal } from '../support/escape.js';

const wantsColour = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

export type Colours = ReturnType<typeof createColors>;

/** Colours for results: none when they go to a file or a pipe. */
export function coloursFor(outputFile?: string): Colours {
  return createColors(outputFile === undefined && wantsColour(process.stdout));
}

const errorColours = createColors(wantsColour(process.stderr));

/** Progress and notes go to standard error, so that standard output holds results alone. */
export function note(message: string): void {
  process.stderr.write(`${escapeTerminal(message)}\n`);
}

export function warn(message: string): void {
  emit({ type: 'warning', message: escapeTerminal(message) });
  process.stderr.write(`${errorColours.yellow('warning:')} ${escapeTerminal(message)}\n`);
}

export function complain(message: string): void {
  emit({ type: 'error', message: escapeTerminal(message) });
  process.stderr.write(`${errorColours.red('error:')} ${escapeTerminal(message)}\n`);
}

/** Tells the editor, if it started this command. */
export function emit(event: CommandEvent): void {
  if (process.connected) process.send?.(event, () => undefined);
}

/**
 * Aborts on Ctrl+C, on SIGTERM and SIGHUP, and when the editor that started the command lets go.
 * For commands that have processes to end or files to finish; others simply die of the signal.
 */
export function cancellation(): AbortSignal {
  const controller = new AbortController();
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) {
    process.once(event, () => controller.abort());
  }
  process.channel?.unref();
  return controller.signal;
}
