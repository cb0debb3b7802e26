// A build's last tuning, which is how the result of a Slurm job reaches whoever submitted it.
import path from 'node:path';
import * as z from 'zod';
import { programPaths } from '../../harness/paths.js';
import type { Subject } from '../../profile/build.js';
import { UserError } from '../../support/errors.js';
import { readIfPresent } from '../../support/files.js';
import { saveFile } from '../../support/whole-file.js';
import type { TunedProgram, Tuning } from './model.js';

const list = z.array(z.looseObject({}));
const lists = { loops: list, kept: list, rejected: list, withheld: list, unhelped: list };
const outline = z.object({
  schema: z.literal(1),
  programs: z.tuple([z.looseObject({ speedup: z.number(), patch: z.string(), ...lists })]),
});

const fileOf = ({ program, build }: Subject, root: string): string =>
  path.join(programPaths(root, program).reports, `${build.name}.tuning.json`);

export function saveTuning(subject: Subject, root: string, tuned: TunedProgram): Promise<void> {
  const tuning: Tuning = { schema: 1, programs: [tuned] };
  return saveFile(fileOf(subject, root), `${JSON.stringify(tuning)}\n`);
}

export async function loadTuning(
  subject: Subject,
  root: string,
): Promise<TunedProgram | undefined> {
  const file = fileOf(subject, root);
  const bytes = await readIfPresent(file);
  if (!bytes) return undefined;
  try {
    const tuning = JSON.parse(bytes.toString()) as Tuning;
    outline.parse(tuning);
    return tuning.programs[0];
  } catch {
    throw new UserError(`${file} is damaged, or of another version. Tune again.`);
  }
}
