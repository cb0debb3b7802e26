import type { Context } from '../../process/context.js';
import { cancellation, emit, note, warn } from '../terminal.js';

/** Has the harness work in `root`, and tell the terminal and the editor. */
export function contextOf(root: string, verbose = false): Context {
  // A limit on file size is then an error to report, like a full disk, and not a kill.
  process.on('SIGXFSZ', () => undefined);
  return {
    root,
    signal: cancellation(),
    emit: (event) => {
      emit(event);
      if (event.type === 'progress') note(event.message);
    },
    warn,
    detail: verbose ? note : () => undefined,
  };
}
