// A stand-in for the user's folders, made of links, in which some files differ. GCC and flang have
// no overlays, and read and write in their working directory, so they are run in a mirror.
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isRemarkFileName } from '../remarks/names.js';
import { codeOf } from '../support/errors.js';
import { realPath } from '../support/walk.js';

/** A compiler would write through a link to one of these, or prefer it to a newer one. */
const product = /\.(?:s?mod|gch|gcno|su|ci|dwo)$/;

export class Mirror {
  /** Stands for the compile's working directory. */
  readonly cwd: string;
  private readonly directory: string;
  private readonly folders = new Set<string>();

  /** `root` is an empty folder, which stands for the root of the file system. */
  constructor(
    readonly root: string,
    directory: string,
  ) {
    this.directory = realPath(directory);
    this.cwd = this.addFolder(this.directory);
  }

  /** What the compiler is told in place of a path. A relative path stays as it is. */
  spell(name: string): string {
    return path.isAbsolute(name) ? this.root + name : name;
  }

  /** Makes a folder the mirror's own, with each `..` and link on the way, and gives its path. */
  addFolder(name: string): string {
    let real = path.isAbsolute(name) ? path.sep : this.directory;
    for (const step of name.split(path.sep)) {
      const spelled = path.join(real, step);
      real = realPath(spelled);
      mkdirSync(this.root + real, { recursive: true });
      if (real !== spelled) link(this.root + real, this.root + spelled);
    }
    this.folders.add(real);
    return this.root + real;
  }

  /** Makes a file or folder reachable under this name, if there is one. */
  add(name: string): void {
    const real = path.isAbsolute(name) ? name : `${this.directory}${path.sep}${name}`;
    if (existsSync(real)) this.addFolder(statSync(real).isDirectory() ? name : path.dirname(name));
  }

  /** Links what the folders hold. `texts` has, by real path, the files to read in place of others. */
  fill(texts: ReadonlyMap<string, string>): void {
    for (const folder of this.folders) {
      for (const entry of existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []) {
        if (product.test(entry.name) || isRemarkFileName(entry.name)) continue;
        const file = path.join(folder, entry.name);
        link(texts.get(entry.isSymbolicLink() ? realPath(file) : file) ?? file, this.root + file);
      }
    }
  }

  /** Removes the link of this name, so that a file can be written there. Gives its path. */
  vacate(name: string): string {
    const file = path.join(this.addFolder(path.dirname(name)), path.basename(name));
    rmSync(file, { force: true });
    return file;
  }

  write(name: string, bytes: Buffer): void {
    writeFileSync(this.vacate(name), bytes);
  }

  /** A compiler's output, with the real paths. */
  restore(bytes: Buffer): Buffer {
    const parts: Buffer[] = [];
    let from = 0;
    for (let at; (at = bytes.indexOf(this.root, from)) >= 0;) {
      parts.push(bytes.subarray(from, at));
      from = at + Buffer.byteLength(this.root);
    }
    return Buffer.concat([...parts, bytes.subarray(from)]);
  }
}

/** Makes a link, unless the name is taken. */
export function link(target: string, name: string): void {
  try {
    symlinkSync(target, name);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}
