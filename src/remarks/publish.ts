import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import path from 'node:path';
import { replaceWhole, writeWhole } from '../support/whole-file.js';
import { rootOfReports } from './folders.js';
import type { Problem } from './model.js';
import {
  type OriginsFile,
  keptSourcesFolderOf,
  originsPathOf,
  originsVersion,
  previousPathOf,
  readOriginsFile,
} from './origins.js';
import { type RemarkFile, SourceResolver } from './paths.js';
import { readRemarks } from './read.js';
import { toYaml } from './yaml/writer.js';

type Part = Pick<RemarkFile, 'path' | 'directory'>;

/**
 * Merges the remark files of one build into `target`, atomically. Beside it go their origins and
 * the text of their sources; the build that was there becomes the previous one.
 */
export async function publishRemarks(target: string, parts: readonly Part[]): Promise<Problem[]> {
  await fs.mkdir(keptSourcesFolderOf(target), { recursive: true });
  const folder = await fs.realpath(path.dirname(target));
  const relative = (to: string): string => path.relative(folder, to).replaceAll(path.sep, '/');
  const origins: OriginsFile = { version: originsVersion, folder, parts: [], sources: {} };
  const resolver = new SourceResolver({ roots: [rootOfReports(folder)] });
  const problems: Problem[] = [];
  const merge = async (output: fs.FileHandle): Promise<void> => {
    for (const part of parts) {
      const before = (await output.stat()).size;
      const { files, faults } = await append(output, part.path);
      problems.push(...faults);
      origins.parts.push({
        file: relative(await fs.realpath(part.path).catch(() => part.path)),
        ...(part.directory !== undefined && { directory: relative(part.directory) }),
        bytes: (await output.stat()).size - before,
      });
      for (const file of files) {
        const { path: source, isSystem } = resolver.resolve(file, part);
        if (source && !isSystem) origins.sources[relative(source)] ??= await keep(target, source);
      }
    }
  };
  await replaceWhole(target, async (draft) => {
    const output = await fs.open(draft, 'w');
    await merge(output).finally(() => output.close());
    await keepAsPrevious(target);
    await writeWhole(originsPathOf(target), `${JSON.stringify(origins, undefined, 1)}\n`);
  });
  await dropUnusedSources(target);
  return problems;
}

/** Clean YAML is copied byte for byte. Of anything else, the good records are written as YAML. */
async function append(
  output: fs.FileHandle,
  part: string,
): Promise<{ files: Set<string>; faults: Problem[] }> {
  const files = new Set<string>();
  const faults = await readRemarks(part, ({ location }) => location && files.add(location.file));
  if (faults.length === 0 && (await isPlainYaml(part))) {
    for await (const chunk of createReadStream(part)) await output.appendFile(chunk as Buffer);
    return { files, faults };
  }
  const records: string[] = [];
  const flush = (): Promise<void> => output.appendFile(records.splice(0).join(''));
  await readRemarks(part, (remark) => records.push(toYaml(remark)), { betweenChunks: flush });
  await flush();
  return { files, faults };
}

async function isPlainYaml(part: string): Promise<boolean> {
  const file = await fs.open(part);
  const textAt = async (position: number): Promise<string> =>
    (await file.read(Buffer.alloc(5), 0, 5, Math.max(0, position))).buffer.toString('latin1');
  try {
    const { size } = await file.stat();
    return (await textAt(0)) === '--- !' && (await textAt(size - 5)) === '\n...\n';
  } finally {
    await file.close();
  }
}

async function keep(target: string, source: string): Promise<string> {
  const bytes = await fs.readFile(source);
  const hash = createHash('sha256').update(bytes).digest('hex');
  const kept = path.join(keptSourcesFolderOf(target), hash);
  if (!existsSync(kept)) await writeWhole(kept, bytes);
  return hash;
}

async function keepAsPrevious(target: string): Promise<void> {
  if (!existsSync(target)) return;
  const previous = previousPathOf(target);
  await fs.mkdir(path.dirname(previous), { recursive: true });
  await fs.rm(originsPathOf(previous), { force: true });
  await fs.rm(previous, { force: true });
  const copy = (from: string, to: string): Promise<void> =>
    replaceWhole(to, (draft) => fs.copyFile(from, draft));
  await fs.link(target, previous).catch(() => copy(target, previous));
  if (existsSync(originsPathOf(target))) {
    await copy(originsPathOf(target), originsPathOf(previous));
  }
}

async function dropUnusedSources(target: string): Promise<void> {
  const used = new Set<string>();
  for (const folder of [path.dirname(target), path.dirname(previousPathOf(target))]) {
    for (const name of await fs.readdir(folder).catch(() => [])) {
      if (!name.endsWith('.origins.json')) continue;
      try {
        const { sources } = readOriginsFile(
          path.join(folder, name.replace(/\.origins\.json$/, '')),
        );
        for (const hash of Object.values(sources)) used.add(hash);
      } catch {
        return; // What an unreadable file needs is unknown, so everything stays.
      }
    }
  }
  const kept = keptSourcesFolderOf(target);
  for (const name of await fs.readdir(kept)) {
    if (!used.has(name)) await fs.rm(path.join(kept, name), { force: true });
  }
}
