// Line tables for a build without -g, from a copy of it that is built with them.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Build, Program } from '../harness/config/model.js';
import { buildPaths } from '../harness/paths.js';
import { Rebuilder } from '../harness/rebuild/rebuilder.js';
import type { Context } from '../process/context.js';
import { readIfPresent } from '../support/files.js';
import { walk } from '../support/walk.js';
import { readSteps, recordPathOf } from '../toolchain/record/model.js';
import { lineTableFlags } from './run.js';
import { Binary } from './stacks/binary.js';

type ProgramBuild = { program: Program; build: Build };

/** If so, code without lines came from elsewhere, as libc's does in a static executable. */
export async function isAllCompiledWithLines(
  { program, build }: ProgramBuild,
  root: string,
): Promise<boolean> {
  const steps = await readSteps(recordPathOf(buildPaths(root, program, build.name)));
  const compiles = steps.filter(({ kind }) => kind === 'compile');
  const hasLines = (words: string[]): boolean =>
    !/^(-g0)?$/.test(
      words.findLast((word) => /^-g(\d|gdb\d?|dwarf.*|line-tables-only|mlt)?$/.test(word)) ?? '',
    );
  return (compiles.length > 0 ? compiles : steps).every((step) => hasLines(step.arguments));
}

/** Builds the copy from the texts that the build had, and gives its folder, which is like bin/'s. */
export async function buildWithLines(
  subject: ProgramBuild,
  keptSources: ReadonlyMap<string, string>,
  scratch: string,
  context: Context,
): Promise<string> {
  const edits = new Map<string, Buffer>();
  for (const [source, kept] of keptSources) {
    const text = await readFile(kept).catch(() => undefined);
    if (text && !(await readIfPresent(source))?.equals(text)) edits.set(source, text);
  }
  const folder = path.join(scratch, 'bin');
  const rebuilder = new Rebuilder(subject, path.join(scratch, 'work'), context);
  await rebuilder.build({ edits, flags: lineTableFlags }, folder);
  return folder;
}

/** The file under `scratch` with a binary's code and with line tables, if there is one. */
export async function copyOf(binary: Binary, scratch: string): Promise<string | undefined> {
  const stem = path.basename(binary.path).replace(/(\.so)[.\d]*$/, '$1');
  for (const file of await walk(scratch, (name) => name.includes(stem))) {
    const copy = await Binary.open(file);
    if (copy.section('.debug_line') && copy.hasCodeOf(binary)) return file;
  }
  return undefined;
}
