// What a build was made from, and what code came of it. The file lies beside the build's remarks.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import type { Build as RemarkBuild } from '../../remarks/builds.js';
import { previousPathOf, provenancePathOf } from '../../remarks/origins.js';
import { hashOf, readIfPresent } from '../../support/files.js';
import { realPath } from '../../support/walk.js';
import { saveFile } from '../../support/whole-file.js';
import type { CodeFacts } from '../../timing/model.js';
import { samenessOf, type Sameness } from '../../timing/sameness.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths } from '../paths.js';
import { codeSchema } from '../results/details.js';
import { inputsOf } from './inputs.js';

const provenanceSchema = z.object({
  version: z.literal(1),
  /** Of the remarks that it describes. A FAROS that writes no such file may have built since. */
  remarkBytes: z.number(),
  recipe: z.string(),
  code: codeSchema.optional(),
  /** Paths are relative to the config's folder. An input that was saved during the build has no state. */
  inputs: z.array(
    z.object({ file: z.string(), stamp: z.string().optional(), hash: z.string().optional() }),
  ),
  /** The files that were written during the build, as it left them. */
  written: z.array(z.object({ file: z.string(), hash: z.string().optional() })),
});

export type Provenance = z.infer<typeof provenanceSchema>;

/** A larger input, such as a mesh, is known by its size and time alone. */
const MOST_HASHED_BYTES = 1 << 24;

export const inputStamp = ({ size, mtimeMs }: { size: number; mtimeMs: number }): string =>
  `${size} ${mtimeMs}`;

export const inputBaseOf = ({ configPath }: Program): string => realPath(path.dirname(configPath));

/** Changes with the keys that decide what is built, and not with those that say how it is run. */
export function recipeOf({ buildDir, clean, copy, bin }: Program, { commands }: Build): string {
  const keys = JSON.stringify([buildDir, clean, commands, copy, bin]);
  return createHash('sha256').update(keys).digest('hex');
}

function readUnchecked(file: string): Provenance | undefined {
  try {
    return provenanceSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    // It is missing, damaged or of another version. The next build writes it again.
    return undefined;
  }
}

export function readProvenance(remarks: string): Provenance | undefined {
  const found = readUnchecked(provenancePathOf(remarks));
  const bytes = found && statSync(remarks, { throwIfNoEntry: false })?.size;
  return found?.remarkBytes === bytes ? found : undefined;
}

/** What the last builds of a program wrote, such as a header that each generates in its own way. */
export function writtenByBuilds(remarks: string): Provenance['written'] {
  const folder = path.dirname(remarks);
  return readdirSync(folder)
    .filter((name) => name.endsWith('.provenance.json'))
    .flatMap((name) => readUnchecked(path.join(folder, name))?.written ?? []);
}

/** Call it once the build's remarks and executable are in place. */
export async function saveProvenance(
  root: string,
  program: Program,
  build: Build,
  startedAt: number,
  code: CodeFacts | undefined,
): Promise<void> {
  const { remarks } = buildPaths(root, program, build.name);
  const writtenBefore = new Set(writtenByBuilds(remarks).map(({ file }) => file));
  const provenance: Provenance = {
    ...{ version: 1, remarkBytes: statSync(remarks).size, recipe: recipeOf(program, build) },
    ...{ code, inputs: [], written: [] },
  };
  const base = inputBaseOf(program);
  for (const input of await inputsOf(root, program, build)) {
    const file = path.relative(base, input);
    const stats = await stat(input).catch(() => undefined);
    if (!stats) continue;
    const hash = stats.size <= MOST_HASHED_BYTES ? await hashOf([input]) : undefined;
    const isWritten = stats.mtimeMs >= startedAt && stats.mtimeMs <= Date.now() + 1;
    if (isWritten) provenance.written.push({ file, hash });
    // A file that the build made anew is generated, and the next clean may delete it.
    if (isWritten && stats.birthtimeMs >= startedAt) continue;
    // Unless builds keep writing the file, the user saved it, perhaps after the compiler read it.
    const isDoubtful = isWritten && !writtenBefore.has(file);
    provenance.inputs.push(isDoubtful ? { file } : { file, stamp: inputStamp(stats), hash });
  }
  const previous = await readIfPresent(provenancePathOf(remarks));
  if (previous) await saveFile(provenancePathOf(previousPathOf(remarks)), previous.toString());
  await saveFile(provenancePathOf(remarks), JSON.stringify(provenance));
}

type Side = { build: Pick<RemarkBuild, 'id'> };

/** Known only of a config's builds: a loose folder of remarks names no executable. */
export function samenessBetween(
  [before, after]: readonly [Side, Side],
  names: readonly [string, string],
): Sameness | undefined {
  return samenessOf(
    { name: names[0], code: readProvenance(before.build.id)?.code },
    { name: names[1], code: readProvenance(after.build.id)?.code },
  );
}
