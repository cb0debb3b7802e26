// Tells where each program of a config stands while the config is being typed.
import type { Config } from '../harness/config/model.js';
import { splitLines } from '../support/text.js';

/** Programs by name, with whether each has two builds to compare. Lines count from 0. */
export type Programs = Map<string, { line?: number; isComparable: boolean }>;

export interface ProgramLens {
  program: string;
  line: number;
  isComparable: boolean;
}

/** A program keeps its lenses while it is half typed, or else the text would jump at each slip. */
export function programsIn({ programs, broken }: Config, last: Programs | undefined): Programs {
  const names =
    programs.length + broken.length > 0
      ? broken.map(({ name }) => name)
      : [...(last?.keys() ?? [])];
  const all: Programs = new Map();
  for (const name of names) all.set(name, { isComparable: last?.get(name)?.isComparable ?? false });
  for (const { name, line, builds } of programs)
    all.set(name, { line: line - 1, isComparable: builds.length > 1 });
  return all;
}

/** The text may be newer than `programs`, so each name is looked up in it again. */
export function lensesIn(text: string, programs: Programs): ProgramLens[] {
  const keys = splitLines(text).map((line) => /^["']?(.*?)["']?\s*:(?:\s|$)/.exec(line)?.[1]);
  return [...programs].flatMap(([program, { line: parsed, isComparable }]) => {
    const line = keys.includes(program) ? keys.lastIndexOf(program) : parsed;
    return line === undefined ? [] : { program, line, isComparable };
  });
}
