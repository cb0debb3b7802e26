import type { CommandEvent } from './events.js';

/** Where the harness works, and how it tells whoever started it. */
export interface Context {
  /** The folder that holds repos/, bin/, reports/ and results/. */
  root: string;
  signal: AbortSignal;
  emit(event: CommandEvent): void;
  warn(message: string): void;
  /** Commands and each line of their output, for those who want to see them. */
  detail(line: string): void;
}

export function progress(context: Context, message: string): void {
  context.emit({ type: 'progress', message });
}
