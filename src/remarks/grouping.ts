// Tells the builds apart among remark files that no config accounts for, so that they never mix.
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { isUnit, unitExtensions } from '../source/languages.js';
import { groupBy, unique } from '../support/collections.js';
import { isInside } from '../support/walk.js';
import { isLinkTimeName, stemOf } from './names.js';

/** Files that mark the top of a build tree. */
export const buildMarkers = new Set(['CMakeCache.txt', 'build.ninja', 'config.status']);

/** From each build's folder, or its one file, to its remark files. */
export function groupIntoBuilds(
  root: string,
  files: readonly string[],
  markedFolders: readonly string[],
): Map<string, string[]> {
  // The outermost mark counts: CMake nests the trees of its dependencies.
  const marked = markedFolders.toSorted((a, b) => a.length - b.length);
  const trees = groupBy(files, (file) => marked.find((top) => isInside(file, top)) ?? root);
  const builds = new Map<string, string[]>();
  for (const [top, members] of trees) {
    const rivals = rivalsAmong(members);
    const owner = (file: string): string => rivals.find((rival) => isInside(file, rival)) ?? top;
    for (const [place, owned] of groupBy(members, owner)) builds.set(place, owned);
  }
  return builds;
}

/** Sibling folders or files, most of whose sources were compiled in the other too. */
function rivalsAmong(files: readonly string[]): string[] {
  const compiles = files.filter((file) => !isLinkTimeName(file) && !isDeviceName(file));
  // Among many files, only those that share a name are worth opening.
  const suspects = [...groupBy(compiles, stemOf).values()]
    .filter((same) => same.length > 1 || compiles.length <= 64)
    .flat();
  const shared = new Map<string, Set<string>>();
  for (const [source, twins] of groupBy(suspects, mainSourceOf)) {
    if (source === undefined || twins.length < 2) continue;
    twins.forEach((file, index) => {
      const branch = branchOf(file, twins[index - 1] ?? twins[1] ?? file);
      shared.set(branch, (shared.get(branch) ?? new Set<string>()).add(file));
    });
  }
  const sizeOf = (branch: string): number => compiles.filter((f) => isInside(f, branch)).length;
  const rivals = [...shared].filter(([branch, twins]) => twins.size * 2 >= sizeOf(branch));
  // A few twins in a large folder of single files are test drivers, not builds of their own.
  const isBuild = (branch: string): boolean =>
    !files.includes(branch) || sizeOf(path.dirname(branch)) <= 2 * shared.size;
  return rivals
    .map(([branch]) => branch)
    .filter(isBuild)
    .sort((a, b) => b.length - a.length);
}

const isDeviceName = (file: string): boolean => /-(cuda|hip|openmp)-\w+-/.test(path.basename(file));

/** The file's own branch at the fork where its path leaves the other's. */
function branchOf(file: string, other: string): string {
  const parent = path.dirname(file);
  return isInside(other, parent) || parent === file ? file : branchOf(parent, other);
}

/** What a remark file was compiled from, as far as its first records tell. */
function mainSourceOf(file: string): string | undefined {
  const head = headOf(file);
  const sources = head.matchAll(/File: +['"]?([^'"\n]*?\.[\w+]+)['"]?,/g);
  const names = unique([...sources].map((match) => match[1] ?? '')).filter(isUnit);
  const name = names.find((source) => stemOf(source) === stemOf(file)) ?? names[0];
  if (name === undefined && head.startsWith('--- !') && head.length < headBytes) return undefined;
  // A source beside its remark file was built in place: `a/util.c` is not `b/util.c`.
  const beside = (source: string): string => path.resolve(path.dirname(file), source);
  if (name !== undefined) return existsSync(beside(name)) ? beside(name) : name;
  const guess = path.basename(file).replace(/\.opt[.-].*/, '');
  const isInPlace = ['', ...unitExtensions].some((end) => existsSync(beside(guess + end)));
  return isInPlace || head === '' ? undefined : `?${guess}`;
}

const headBytes = 256 * 1024;
const headBuffer = Buffer.alloc(headBytes);

function headOf(file: string): string {
  try {
    const handle = openSync(file, 'r');
    const length = readSync(handle, headBuffer, 0, headBytes, 0);
    closeSync(handle);
    return headBuffer.toString('latin1', 0, length);
  } catch {
    return '';
  }
}
