// The loop that the user means, in the source as it is or as a patch leaves it.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { StructuredPatch } from 'diff';
import { LineMap } from '../source/line-map.js';
import { Loops } from '../source/loops/index.js';
import type { Loop, Position } from '../source/loops/model.js';
import { partsOf, patchedBytes } from '../source/patches.js';
import { SourceText } from '../source/text.js';
import { unique } from '../support/collections.js';
import { UserError, whyUnreadable } from '../support/errors.js';
import { isInside, realPath } from '../support/walk.js';
import type { MachineFunction } from '../toolchain/machine-code/model.js';

export interface ShownLoop {
  file: string;
  text: SourceText;
  loops: Loops;
  /** One loop, unless a patch made several of it. */
  wanted: [Loop, ...Loop[]];
  /** The source shows no loop there. A macro, an algorithm or an array statement may still be one. */
  isStatement: boolean;
}

export async function subjectAt(file: string, text: SourceText, at: Position): Promise<ShownLoop> {
  const { line } = at;
  if (text.line(line) === undefined)
    throw new UserError(`${path.basename(file)} has no line ${line}.`);
  const loops = await Loops.of(file, text);
  const loop = loops.around(at) ?? loops.around({ line, column: 0 });
  if (loop) return { file, text, loops, wanted: [loop], isStatement: false };
  const end = { line, column: Number.MAX_SAFE_INTEGER };
  const statement = { line, column: 0, headerEnd: end, end, leadLine: line };
  const wanted: Loop = { ...statement, collapses: 1, isInnermost: true };
  return { file, text, loops: new Loops([wanted]), wanted: [wanted], isStatement: true };
}

/** The loop in an edited text, with those that the edit made from it. */
export async function subjectAfter(before: ShownLoop, text: SourceText): Promise<ShownLoop> {
  const [{ line, column }] = before.wanted;
  const forward = new LineMap(before.text.lines, text.lines);
  const backward = new LineMap(text.lines, before.text.lines);
  const loops = await Loops.of(before.file, text);
  const [kept, replaced] = [forward.same(line), forward.edit(line).after];
  if (kept === undefined) {
    const [first, ...others] = loops.all.filter((loop) => replaced.includes(loop.line));
    if (first) return { ...before, text, loops, wanted: [first, ...others] };
  }
  const twins = loops.all.filter(
    (loop) =>
      backward.same(loop.line) === undefined &&
      text.line(loop.line)?.trim() === before.text.line(line)?.trim(),
  );
  const now = kept ?? twins[0]?.line ?? replaced[0];
  if (now === undefined) throw new UserError(`The patch removes line ${line}.`);
  const after = await subjectAt(before.file, text, { line: now, column });
  const [own] = after.wanted;
  const others = after.loops.all.filter(
    (loop) => loop !== own && twins.some((twin) => twin.line === loop.line),
  );
  return { ...after, wanted: [own, ...others] };
}

/** The texts that a unified diff gives, by real path. Its names start from `root`. */
export function patchedTexts(patchFile: string, root: string): Map<string, Buffer> {
  let parts: StructuredPatch[];
  try {
    parts = partsOf(readFileSync(patchFile));
  } catch (error) {
    throw new UserError(`Cannot read ${patchFile}: ${whyUnreadable(error)}.`);
  }
  if (parts.length === 0) throw new UserError(`${patchFile} is not a unified diff.`);
  const texts = new Map<string, Buffer>();
  for (const part of parts) {
    const name = (part.newFileName ?? '').replace(/^b\//, '');
    const file = realPath(path.resolve(root, name));
    const old = existsSync(file) ? (texts.get(file) ?? readFileSync(file)) : undefined;
    const bytes = old && patchedBytes(old, part);
    if (!bytes) throw new UserError(`${patchFile} does not apply to ${name}.`);
    texts.set(file, bytes);
  }
  return texts;
}

/**
 * Tells which names in debug information mean a source. Where the build was moved, or its paths
 * were remapped, the name that shares the longest ending with the source's path is taken.
 */
export function fileTest(
  file: string,
  functions: readonly MachineFunction[],
  scratch: string,
): (name: string) => boolean {
  const frames = functions.flatMap((code) => code.instructions.flatMap((each) => each.frames));
  const names = unique(frames.map((frame) => frame.file));
  const isHere = (name: string): boolean =>
    path.isAbsolute(name) && existsSync(name) && !isInside(name, scratch);
  const own = file.split(path.sep).reverse();
  const scoreOf = (name: string): number => {
    if (isHere(name)) return realPath(name) === file ? own.length : 0;
    const parts = name.split(path.sep).reverse();
    const shared = parts.findIndex((part, index) => part !== own[index]);
    return shared < 0 ? parts.length : shared;
  };
  const scores = new Map(names.map((name) => [name, scoreOf(name)]));
  const best = Math.max(1, ...scores.values());
  return (name) => scores.get(name) === best;
}
