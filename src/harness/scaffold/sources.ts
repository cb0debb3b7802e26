// What a project's sources say about OpenMP.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { languageOfSource } from '../../source/languages.js';
import { groupBy, unique } from '../../support/collections.js';
import { walk } from '../../support/walk.js';
import { isOpenMPSwitch } from './names.js';

/** Texts by absolute path. */
export type Sources = Map<string, string>;

const mostHeaders = 2000;

export async function readSources(files: readonly string[]): Promise<Sources> {
  const sources: Sources = new Map();
  for (const file of files) sources.set(file, await readFile(file, 'latin1').catch(() => ''));
  return sources;
}

/** The compiled sources, with the project's files that they include by name. */
export async function withHeaders(folder: string, compiled: readonly string[]): Promise<Sources> {
  const sources = await readSources(unique(compiled));
  const others = await walk(
    folder,
    (name) => /\.(?:h|hh|[hit]pp|hxx|inc|inl)$/i.test(name) || !!languageOfSource(name),
  );
  const byName = groupBy(others, (file) => path.basename(file));
  // A map's iterator also visits what is added on the way.
  for (const text of sources.values()) {
    for (const [, name = ''] of text.matchAll(/^[ \t]*#?[ \t]*include[ \t]*["<']([^">'\n]+)/gim)) {
      const fresh = (byName.get(path.basename(name)) ?? []).filter((file) => !sources.has(file));
      for (const entry of await readSources(fresh)) sources.set(...entry);
    }
    if (sources.size > compiled.length + mostHeaders) break;
  }
  return sources;
}

export interface OpenMPUse {
  isUsed: boolean;
  /** Macros that must be defined for directives to be compiled, and that no source defines. */
  guards: string[];
  /** For each call of OpenMP's library, the macros that it needs. */
  calls: string[][];
}

export function openMPUseOf(sources: Sources): OpenMPUse {
  const use: OpenMPUse = { isUsed: false, guards: [], calls: [] };
  const defined = new Set(['_OPENMP']);
  for (const text of sources.values()) {
    // For each open conditional, the OpenMP macros that its present branch needs, and its other one.
    const open: { needs: string[]; otherwise: string[] }[] = [];
    for (const line of text.split('\n')) {
      const [, directive = '', rest = ''] =
        /^\s*#\s*(\w+)\s*(.*?)(?:\/[/*].*)?\r?$/.exec(line) ?? [];
      const needs = open.flatMap((each) => each.needs);
      if (/^(?:if|ifn?def|elif)$/.test(directive)) {
        const names = (rest.match(/\w+/g) ?? []).filter(isOpenMPSwitch);
        const isNegated = directive === 'ifndef' || /^\(?\s*!|==\s*0/.test(rest);
        if (directive === 'elif') open.pop();
        open.push(isNegated ? { needs: [], otherwise: names } : { needs: names, otherwise: [] });
        use.isUsed ||= names.includes('_OPENMP');
      } else if (directive === 'else')
        open.push({ needs: open.pop()?.otherwise ?? [], otherwise: [] });
      else if (directive === 'endif') open.pop();
      else if (/^\s*(?:#\s*pragma\s+omp|[!c*]\$omp)\b|_Pragma\s*\(.*\bomp\b/i.test(line)) {
        use.isUsed = true;
        use.guards.push(...needs);
      } else if (directive === 'define' && !open.at(-1)?.otherwise.length) {
        defined.add(/^\w*/.exec(rest)?.[0] ?? '');
      }
      if (/^(?!\s*(?:!|\/\/)).*\bomp_\w+\s*\(/i.test(line)) use.calls.push(needs);
    }
  }
  return { ...use, guards: unique(use.guards).filter((name) => !defined.has(name)) };
}

const defines = (flags: readonly string[], name: string): boolean =>
  flags.some(
    (flag) => flag === `-D${name}` || (flag.startsWith(`-D${name}=`) && !flag.endsWith('=0')),
  );

/** The `-D` flags that a build with these flags lacks to compile the directives. */
export const guardFlags = ({ guards }: OpenMPUse, flags: readonly string[]): string[] =>
  guards.filter((name) => !defines(flags, name)).map((name) => `-D${name}`);

/** Whether a build with these flags, and without OpenMP, still calls its library. */
export const callsRuntime = ({ calls }: OpenMPUse, flags: readonly string[]): boolean =>
  calls.some((needs) => needs.every((name) => defines(flags, name)));
