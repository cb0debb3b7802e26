// Repeats a recorded command away from the folder that it ran in.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { runShell } from '../../process/shell.js';
import { Failure } from '../../support/errors.js';
import { indent } from '../../support/text.js';
import type { Step } from '../record/model.js';
import type { Group } from '../record/words.js';

/** Options that write a file of their own, at a place which may be the user's. */
const writes =
  /^(?:-M{1,2}D$|-M[FTQJPG]|-Wp,-M|-Wa,-a.*=|--?save-(?:temps|stats)|--?serialize-diagnostics|-dump(?:dir|base)|-aux-info|-index-store-path|-f(?:save-optimization-record|optimization-record|time-trace|dump-|opt-info|proc-stat-report))/;
const linkerWrites =
  /^--?(?:Map|dependency-file|out-implib|thinlto-cache-dir|opt-remarks-filename|plugin-opt=opt-remarks-filename)(=|$)/;

/** Options whose value is a file or folder to read, which may be relative. */
const readsNext = /^(?:-[BLT]|-isysroot|-ivfsoverlay|--sysroot|--config|-fintrinsic-modules-path)$/;
const readsRest =
  /^(-[BLT]|--(?:sysroot|config|gcc-toolchain)=|-specs=|-f(?:profile-(?:instr-|sample-)?use|auto-profile|profile-list|(?:pass-)?plugin|sanitize-\w+list)=)(.+)$/;
const linkerReads =
  /^(--?(?:version-script|dynamic-list|script|rpath-link|symbol-ordering-file)|-T)(?:=(.+))?$/;

/** The options of a command that can run in any folder, and write only its output. */
export function portable(groups: readonly Group[], directory: string): Group[][] {
  const absolute = (file: string): string =>
    existsSync(path.resolve(directory, file)) ? path.resolve(directory, file) : file;
  // A linker's option and its value may come in two separate words of the driver.
  let expected: 'read' | 'write' | undefined;
  const forLinker = (word: string): string[] => {
    const previous = expected;
    expected = undefined;
    if (previous) return previous === 'read' ? [absolute(word)] : [];
    const written = linkerWrites.exec(word);
    const [, option, file] = linkerReads.exec(word) ?? [];
    if (written?.[1] === '') expected = 'write';
    else if (option && !file) expected = 'read';
    return written ? [] : [file ? `${option}=${absolute(file)}` : word];
  };
  return groups.map((group): Group[] => {
    const [word, value = ''] = group;
    if (writes.test(word)) return [];
    if (word === '-Xlinker') return forLinker(value).map((each) => [word, each]);
    if (word.startsWith('-Wl,'))
      return word
        .slice(4)
        .split(',')
        .flatMap(forLinker)
        .map((each) => [`-Wl,${each}`]);
    if (readsNext.test(word)) return [[word, absolute(value)]];
    const [, option, file] = readsRest.exec(word) ?? [];
    return [file ? [option + absolute(file)] : group];
  });
}

/** Runs a step's program with other arguments. `what` begins the message of a failure. */
export async function repeat(
  step: Step,
  { args, cwd, what }: { args: readonly string[]; cwd: string; what: string },
  context: Context,
): Promise<void> {
  const env: NodeJS.ProcessEnv = { ...step.env, PWD: cwd, CCC_OVERRIDE_OPTIONS: undefined };
  for (const name of ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH']) {
    env[name] = step.env[name]?.replace(/[^:]+/g, (folder) => path.resolve(step.directory, folder));
  }
  const lines: string[] = [];
  const output = (line: string): void => void lines.push(line);
  context.detail(`$ ${[step.program, ...args].join(' ')}`);
  const { failure } = await runShell([step.program, ...args], {
    cwd,
    env,
    output,
    signal: context.signal,
  });
  if (failure)
    throw new Failure(
      `${what} ${failure}. Its output ends:\n${indent(lines.slice(-20).join('\n'))}`,
    );
}
