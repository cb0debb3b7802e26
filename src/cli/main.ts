import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { restoreUserEnvironment } from '../process/electron.js';
import { Failure, UserError, codeOf, messageOf } from '../support/errors.js';
import * as asm from './asm.js';
import * as check from './check.js';
import * as compile from './compile.js';
import * as count from './count.js';
import * as diff from './diff.js';
import * as doctor from './doctor.js';
import * as exporting from './export.js';
import * as harness from './harness.js';
import * as init from './init.js';
import * as profile from './profile.js';
import * as report from './report.js';
import * as study from './study.js';
import * as trying from './try.js';
import * as tune from './tune.js';
import * as why from './why.js';
import { complain, emit } from './terminal.js';

// In the order of the help.
// prettier-ignore
const commands = [harness, why, diff, count, exporting, check, report, compile, init, trying, asm, profile, tune, study, doctor];

// Set by the editor to run this command on its own binary.
if (process.env.ELECTRON_RUN_AS_NODE) restoreUserEnvironment(process.env);

// Optimizing the C++ grammar's WASM takes longer than the parsing that it would speed up.
setFlagsFromString('--liftoff-only');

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
for (const command of commands) command.register(program);

// Left to guess on Electron, commander takes this script's path for the first argument.
program.parseAsync(process.argv.slice(2), { from: 'user' }).catch((error: unknown) => {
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
