// Puts the flags of a tuning into the config, so that its build is the one that was timed.
import path from 'node:path';
import type { TunedProgram } from '../../fixes/tuning/model.js';
import { withFlags } from '../../harness/config/add-flags.js';
import { UserError } from '../../support/errors.js';
import { readIfPresent } from '../../support/files.js';
import type { Change } from '../fixes/apply.js';

/** A config that is not in UTF-8 is left alone. */
function edited(bytes: Buffer, tuned: TunedProgram, flags: string[]): Buffer | undefined {
  const text = bytes.toString();
  if (!Buffer.from(text).equals(bytes)) return undefined;
  const result = withFlags(text, { program: tuned.name, build: tuned.build, flags });
  return result === undefined ? undefined : Buffer.from(result);
}

export async function takesFlags(config: string, program: TunedProgram): Promise<boolean> {
  const bytes = program.flags.length > 0 ? await readIfPresent(config) : undefined;
  return bytes !== undefined && edited(bytes, program, program.flags) !== undefined;
}

export const addingFlags = (config: string, program: TunedProgram, flags: string[]): Change => ({
  path: config,
  edit: (bytes) => {
    const result = edited(bytes, program, flags);
    if (result) return result;
    throw new UserError(
      `${path.basename(config)} has changed, and ${program.build} has no place for flags now. Untick the flags, and add them yourself.`,
    );
  },
});
