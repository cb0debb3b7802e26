import { existsSync } from 'node:fs';
import { cp, lstat, mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { Failure } from '../../support/errors.js';
import { isInside, realPath, walk } from '../../support/walk.js';
import type { Program } from '../config/model.js';

/** Copies what `copy` names into an empty folder, and checks that the executable is among it. */
export async function stageFiles(
  { copy, bin }: Program,
  buildDir: string,
  stage: string,
): Promise<void> {
  await rm(stage, { recursive: true, force: true });
  await mkdir(stage, { recursive: true });
  for (const entry of copy) {
    const source = path.resolve(buildDir, entry);
    if (!existsSync(source)) {
      const built = await executablesIn(buildDir, path.dirname(stage));
      const hint =
        built.length > 0 ? ` The executables there, newest first: ${built.join(', ')}.` : '';
      throw new Failure(`The build left no ${source}, which copy names.${hint}`);
    }
    // As in LLNL's FAROS, a file arrives under its name alone, and a folder under its whole path.
    const inside = path.relative(buildDir, source);
    const keepsPath =
      (await stat(source)).isDirectory() && !inside.startsWith('..') && !path.isAbsolute(inside);
    const name = keepsPath ? inside : path.basename(source);
    await cp(source, path.join(stage, name), { recursive: true, dereference: true });
  }
  if (!(await stat(path.join(stage, bin)).catch(() => undefined))?.isFile()) {
    const names = (await readdir(stage)).join(', ') || 'nothing';
    throw new Failure(
      `bin is ${bin}, but copy gave ${names}. Add the executable to copy, or correct bin.`,
    );
  }
}

/** The newest few, relative to `folder`, without our copies in `installed` and CMake's probes. */
async function executablesIn(folder: string, installed: string): Promise<string[]> {
  const found: { name: string; time: number }[] = [];
  for (const file of await walk(folder, (name) => !/\.(?:o|so[.\d]*|dylib|sh|py|pl)$/.test(name))) {
    if (isInside(file, realPath(installed)) || file.includes(`${path.sep}CMakeFiles${path.sep}`))
      continue;
    const stats = await stat(file).catch(() => undefined);
    if (stats && stats.mode & 0o100)
      found.push({ name: path.relative(realPath(folder), file), time: stats.mtimeMs });
  }
  return found
    .sort((a, b) => b.time - a.time)
    .slice(0, 5)
    .map(({ name }) => name);
}

/** Moves staged files into place, each in one step and the executable last. Other files stay. */
export async function installStaged(stage: string, target: string, bin: string): Promise<void> {
  await mkdir(target, { recursive: true });
  const [last] = path.normalize(bin).split(path.sep);
  const names = (await readdir(stage)).sort((a, b) => Number(a === last) - Number(b === last));
  for (const name of names) {
    const [from, to] = [path.join(stage, name), path.join(target, name)];
    const old = await lstat(to).catch(() => undefined);
    if (old && (old.isDirectory() || (await lstat(from)).isDirectory()))
      await rename(to, `${from}.replaced`);
    await rename(from, to);
  }
}

/** Moves the outputs of earlier runs aside, since new samples count from 0 again. */
export async function archiveOutputs(binDir: string, replacedAt: string): Promise<void> {
  const archive = path.join(binDir, 'earlier', replacedAt.replaceAll(':', '-'));
  for (const name of await readdir(binDir)) {
    if (!/^std(out|err)-\d+(-threads-\d+)?\.txt$/.test(name)) continue;
    await mkdir(archive, { recursive: true });
    await rename(path.join(binDir, name), path.join(archive, name));
  }
}
