// Lets a compiler read other text under a source's own name, so that the source is never written.
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { unique } from '../support/collections.js';
import { isInside, realPath } from '../support/walk.js';
import { includeFoldersOf } from './arguments.js';
import { mainSourceOf, type CompileCommand } from './command.js';

/** From a source's real path to the file that holds the text to compile instead. */
export type Overlay = ReadonlyMap<string, string>;

export async function writeOverlay(
  contents: ReadonlyMap<string, Buffer>,
  folder: string,
): Promise<Overlay> {
  await mkdir(folder, { recursive: true });
  const overlay = new Map<string, string>();
  for (const [source, bytes] of contents) {
    const copy = path.join(folder, `text-${overlay.size}`);
    await writeFile(copy, bytes);
    overlay.set(source, copy);
  }
  return overlay;
}

/** Clang's flags for an overlay, whose description is written into `folder`. */
export async function overlayFlags(
  overlay: Overlay,
  command: CompileCommand,
  folder: string,
): Promise<string[]> {
  if (overlay.size === 0) return [];
  const roots = [...overlay].flatMap(([source, copy]) =>
    spellingsOf(source, command).map((name) => ({ type: 'file', name, 'external-contents': copy })),
  );
  const file = path.join(folder, 'overlay.json');
  await writeFile(file, JSON.stringify({ version: 0, 'use-external-names': false, roots }));
  return ['-ivfsoverlay', file];
}

/** Clang matches names without following links, so each way to reach the file is listed. */
function spellingsOf(file: string, command: CompileCommand): string[] {
  const { directory, source, flags } = command;
  const spellings = [directory, realPath(directory)].flatMap((base) => [
    ...(mainSourceOf(command) === file ? [path.resolve(base, source)] : []),
    ...['.', path.dirname(source), ...includeFoldersOf(flags)]
      .map((folder) => path.resolve(base, folder))
      .filter((folder) => isInside(file, realPath(folder)))
      .map((folder) => path.join(folder, path.relative(realPath(folder), file))),
  ]);
  return unique([file, ...spellings]);
}
