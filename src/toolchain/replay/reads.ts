// What a compile reads: its source, its headers, and in Fortran the modules of other sources.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { languageOfSource } from '../../source/languages.js';
import { includeFoldersOf } from '../arguments.js';
import { sourcePathOf, type Unit } from './plan.js';

export const isFortran = ({ source }: Unit): boolean => languageOfSource(source) === 'fortran';

/** The prerequisites of the rule that `-M` writes, as absolute paths with any `..` still in them. */
export function prerequisitesIn(ruleFile: string, directory: string): string[] {
  const rule = readFileSync(ruleFile, 'utf8').replaceAll('\\\n', ' ');
  const words = rule.slice(rule.indexOf(': ') + 1).match(/(?:\\[ #]|\S)+/g) ?? [];
  return words
    .map((word) => word.replace(/\\([ #])/g, '$1').replaceAll('$$', '$'))
    .map((file) => (path.isAbsolute(file) ? file : `${directory}/${file}`));
}

export interface FortranReads {
  files: string[];
  defines: string[];
  uses: string[];
}

/** Read from the text, since flang has no `-M`. `#if` is not evaluated, so there may be too many. */
export function fortranReads(unit: Unit, textOf: (file: string) => Buffer): FortranReads {
  const folders = includeFoldersOf(unit.arguments).map((each) =>
    path.resolve(unit.directory, each),
  );
  const files = new Set([sourcePathOf(unit)]);
  const reads: FortranReads = { files: [], defines: [], uses: [] };
  for (const file of files) {
    const text = textOf(file).toString('latin1');
    for (const [, name = ''] of text.matchAll(/^[ \t]*#?[ \t]*include[ \t]*["'<](.+?)["'>]/gim)) {
      const found = [path.dirname(file), path.dirname(sourcePathOf(unit)), ...folders]
        .map((folder) => path.resolve(folder, name))
        .find(existsSync);
      if (found !== undefined) files.add(found);
    }
    const code = text
      .toLowerCase()
      .replace(/^[ \t]*!\$ /gm, '')
      .replace(/!.*/g, '')
      .replace(/&\s*&?/g, ' ');
    for (const statement of code.split(/[\n;]/).map((each) => each.trim())) {
      const defined = /^module\s+(\w+)$/.exec(statement)?.[1];
      const used = /^use(?:\s*(?:,\s*non_intrinsic\s*)?::\s*|\s+)(\w+)/.exec(statement)?.[1];
      const [, top, parent, child] =
        /^submodule\s*\(\s*(\w+)\s*(?::\s*(\w+)\s*)?\)\s*(\w+)/.exec(statement) ?? [];
      if (defined) reads.defines.push(defined);
      if (used) reads.uses.push(used);
      if (top) reads.uses.push(top, `${top}:${parent}`);
      if (top) reads.defines.push(`${top}:${child}`);
    }
  }
  return { ...reads, files: [...files] };
}
