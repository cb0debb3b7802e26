// A folder that holds copies of the files that compiles read, under their own absolute paths, with
// edits in them. Every compiler can read it, and nothing written there reaches the originals.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isSystemPath } from '../../remarks/paths/system.js';
import { realPath } from '../../support/walk.js';
import { isInput, valueOf, type Group } from '../record/words.js';

export class Mirror {
  private readonly copied = new Set<string>();

  constructor(
    readonly top: string,
    private readonly edits: ReadonlyMap<string, Buffer>,
  ) {}

  readonly textOf = (file: string): Buffer => this.edits.get(realPath(file)) ?? readFileSync(file);

  /** Makes the mirror of a folder, and of each one that a `..` in its path steps out of. */
  folder(original: string): string {
    let folder = this.top;
    for (const name of original.split('/')) {
      folder = path.join(folder, name);
      mkdirSync(folder, { recursive: true });
    }
    return folder;
  }

  add(files: readonly string[]): void {
    for (const file of files) {
      if (this.copied.has(file) || isSystemPath(file)) continue;
      this.copied.add(file);
      // CMake's unity sources and precompiled headers include files by their absolute paths.
      const text = this.textOf(file)
        .toString('latin1')
        .replace(
          /^([ \t]*#[ \t]*include[ \t]*")(\/[^"\n]+)/gm,
          (line, start: string, name: string) =>
            isSystemPath(name) ? line : start + Buffer.from(this.top).toString('latin1') + name,
        );
      writeFileSync(
        path.join(this.folder(path.dirname(file)), path.basename(file)),
        text,
        'latin1',
      );
    }
  }

  /** A compile's arguments for the mirror of its folder. A file that the mirror lacks is found where it was. */
  argumentsFor(groups: readonly Group[], directory: string): Group[] {
    const mirrored = (file: string): string =>
      path.isAbsolute(file) && !isSystemPath(file) ? this.top + file : file;
    return groups.flatMap((group, at): Group[] => {
      const [word, value = ''] = group;
      if (isInput(group)) return [[mirrored(word)]];
      if (word === '-include' || word === '-imacros') return [[word, mirrored(value)]];
      if (word === '-Xclang' && groups[at - 1]?.[1] === '-include')
        return [[word, mirrored(value)]];
      for (const option of ['-I', '-iquote', '-isystem', '-idirafter']) {
        const folder = valueOf(group, option);
        if (folder === undefined) continue;
        const original = path.resolve(directory, folder);
        if (isSystemPath(`${original}/x.h`)) return [[option, original]];
        this.folder(path.isAbsolute(folder) ? folder : `${directory}/${folder}`);
        return [
          [option, mirrored(folder)],
          [option, original],
        ];
      }
      return [group];
    });
  }
}
