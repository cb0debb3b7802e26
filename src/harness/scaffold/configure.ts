// CMake tells of a project through its cache and its file API, in a scratch configuration.
import { mkdir, readFile, readdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { readJson } from '../../support/files.js';
import type { Settings } from './plan.js';
import type { Project } from './project.js';
import { askTool } from './tools.js';

const targetSchema = z.object({
  type: z.string(),
  name: z.string(),
  id: z.string(),
  artifacts: z.array(z.object({ path: z.string() })).default([]),
  dependencies: z.array(z.object({ id: z.string() })).default([]),
  sources: z.array(z.object({ path: z.string() })).default([]),
  compileGroups: z
    .array(
      z.object({
        language: z.string(),
        compileCommandFragments: z.array(z.object({ fragment: z.string() })).default([]),
        defines: z.array(z.object({ define: z.string() })).default([]),
      }),
    )
    .default([]),
});

export interface Executable {
  name: string;
  /** Relative to the build folder, or absolute. */
  artifact: string;
  /** As CMake names it. */
  language?: string;
  /** With those of the project's libraries that it needs. */
  sources: string[];
  flags: string[];
}

export type Cache = Map<string, { type: string; value: string }>;

export interface Configured {
  executables: Executable[];
  cache: Cache;
  /** All that CMake printed. */
  output: string;
  error?: string;
}

export async function readCache(folder: string): Promise<Cache> {
  const text = await readFile(path.join(folder, 'CMakeCache.txt'), 'utf8').catch(() => '');
  const entries = [...text.matchAll(/^([\w.-]+):(\w+)=(.*)$/gm)];
  return new Map(entries.map(([, name = '', type = '', value = '']) => [name, { type, value }]));
}

export async function configure(
  project: Project,
  scratch: string,
  settings: Settings,
  env: Settings,
): Promise<Configured> {
  const api = path.join(scratch, '.cmake', 'api', 'v1');
  await mkdir(path.join(api, 'query'), { recursive: true });
  await writeFile(path.join(api, 'query', 'codemodel-v2'), '');
  const defines = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  const { failed, stdout, stderr } = await askTool(
    'cmake',
    ['-S', '.', '-B', scratch, ...defines],
    project,
    env,
  );
  const told = { cache: await readCache(scratch), output: `${stdout}\n${stderr}` };
  if (failed) {
    const [first = ''] = stderr
      .slice(Math.max(0, stderr.indexOf('CMake Error')))
      .split(/\n\n\n|\nCall Stack/);
    return { ...told, executables: [], error: first.replace(/\s+/g, ' ').trim() };
  }
  const targets: z.infer<typeof targetSchema>[] = [];
  for (const name of await readdir(path.join(api, 'reply')).catch(() => [])) {
    const { data } = targetSchema.safeParse(await readJson(path.join(api, 'reply', name)));
    if (data) targets.push(data);
  }
  const executables = targets
    .filter(({ type }) => type === 'EXECUTABLE')
    .map((target): Executable => {
      const parts = [
        target,
        ...targets.filter(({ id }) => target.dependencies.some((each) => each.id === id)),
      ];
      const groups = parts.flatMap(({ compileGroups }) => compileGroups);
      return {
        name: target.name,
        artifact: target.artifacts[0]?.path ?? target.name,
        language: groups[0]?.language,
        sources: parts.flatMap(({ sources }) =>
          sources.map((each) => path.resolve(project.folder, each.path)),
        ),
        flags: groups.flatMap((group) => [
          ...group.compileCommandFragments.flatMap(({ fragment }) => fragment.split(/\s+/)),
          ...group.defines.map(({ define }) => `-D${define}`),
        ]),
      };
    });
  return { ...told, executables };
}
