import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { restoreUserEnvironment } from '../process/electron.js';
import { Failure, UserError, codeOf, messageOf } from '../support/errors.js';
import { registerCommands } from './commands.js';
import { complain, emit } from './terminal.js';

// Set by the editor to run this command on its own binary.
if (process.env.ELECTRON_RUN_AS_NODE) restoreUserEnvironment(process.env);

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error) => {
  if (codeOf(error) === 'EPIPE') return;
  complain(`Cannot write the result: ${messageOf(error)}`);
  process.exit(2);
});
process.stderr.on('error', () => undefined);

const program = new Command('faros')
  .description('What the compiler did to your loops, why, what it cost, and what fixes it.')
  .version(version, '--version')
  .enablePositionalOptions()
  .showSuggestionAfterError()
  .exitOverride();

// Left to guess on Electron, commander takes this script's path for the first argument.
const words = process.argv.slice(2);
registerCommands(program, words)
  .then(() => program.parseAsync(words, { from: 'user' }))
  .catch((error: unknown) => {
    process.exitCode = exitCodeFor(error);
  });

/** Says what went wrong, and gives the exit code. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) {
    // Commander has printed its message already, and starts it with this word.
    if (error.exitCode !== 0)
      emit({ type: 'error', message: error.message.replace(/^error: /, '') });
    return error.exitCode === 0 ? 0 : 2;
  }
  if (error instanceof Error && error.name === 'AbortError') {
    complain('Cancelled.');
    return 130;
  }
  const isSystemError = error instanceof Error && 'syscall' in error;
  if (error instanceof UserError || error instanceof Failure || isSystemError) {
    complain(error.message);
    return error instanceof Failure ? 1 : 2;
  }
  complain(`Internal error. ${error instanceof Error ? error.stack : String(error)}`);
  return 2;
}
