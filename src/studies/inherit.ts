import { existsSync } from 'node:fs';
import path from 'node:path';
import { progress, type Context } from '../process/context.js';
import type { CompileCommand } from '../toolchain/command.js';

/** What a source needs to be understood. How it is optimized is for the variants to say. */
const NEEDED = /^(-I|-isystem|-iquote|-idirafter|-include(?!-pch)|-[DU]|-std=)(.*)$/s;

/** The include folders, macros and language standard that the project compiles a source with. */
export function inheritedFlags(
  { origin, directory, flags }: CompileCommand,
  context: Context,
): string[] {
  if (!('database' in origin)) return [];
  const inherited = flags.flatMap((word, index) => {
    const [, flag, joined] = NEEDED.exec(word) ?? [];
    if (flag === undefined || flags[index - 1]?.startsWith('-X')) return [];
    const value = joined || (flags[index + 1] ?? '');
    const beside = path.resolve(directory, value);
    // A header that is not there is one to search the include folders for.
    const isPath = /^-i/i.test(flag) && (flag !== '-include' || existsSync(beside));
    return flag + (isPath ? beside : value);
  });
  if (inherited.length > 0)
    progress(
      context,
      `Using the include folders, macros and standard in ${path.relative(context.root, origin.database)}`,
    );
  return inherited;
}
