// File names come from any system, so these functions take both kinds of slash.
import path from 'node:path';

export const isAbsolute = (file: string): boolean => /^(?:[a-z]:)?[\\/]/i.test(file);
export const isWindowsPath = (file: string): boolean => /^[a-z]:[\\/]|\\/i.test(file);

export const normalize = (file: string): string => path.posix.normalize(file.replaceAll('\\', '/'));

/** The names in a path, without its drive and its leading `..`. */
export function segmentsOf(file: string): string[] {
  return normalize(file)
    .split('/')
    .filter((name) => !/^(?:\.{0,2}|[a-z]:)$/i.test(name));
}

/** How many names two paths share at their ends. */
export function sharedTail(a: readonly string[], b: readonly string[]): number {
  let count = 0;
  while (count < a.length && a.at(-1 - count) === b.at(-1 - count)) count++;
  return count;
}
