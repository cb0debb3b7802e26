// An executable or shared library that a run had loaded.
import { closeSync, openSync, readSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { sectionsOf, type Section } from '../../toolchain/elf.js';

const SHF_EXECINSTR = 4;
const MACHINES: Record<number, Machine> = { 62: 'x86-64', 183: 'aarch64' };

export type Machine = 'x86-64' | 'aarch64';

export class Binary {
  /** Undefined for code that cannot be unwound or disassembled. */
  readonly machine: Machine | undefined;
  private readonly code: Section[];

  private constructor(
    /** As the run knew it. Code with no file has a name such as `[vdso]`. */
    readonly path: string,
    private readonly sections: readonly Section[],
  ) {
    this.code = sections.filter(({ flags }) => flags & SHF_EXECINSTR);
    this.machine = this.isReadable ? MACHINES[this.read(18, 2).readUInt16LE()] : undefined;
  }

  /** A file that is gone, or is no 64-bit ELF file, has no sections and so no addresses. */
  static async open(file: string): Promise<Binary> {
    if (!(await stat(file).catch(() => undefined))?.isFile()) return Binary.unread(file);
    const handle = await open(file).catch(() => undefined);
    const sections = handle && (await sectionsOf(handle).catch(() => undefined));
    await handle?.close();
    return new Binary(file, sections ?? []);
  }

  static unread(file: string): Binary {
    return new Binary(file, []);
  }

  get isReadable(): boolean {
    return this.code.length > 0;
  }

  /** A debug link names a file that holds them, which the symbolizers follow. */
  get mayHaveLines(): boolean {
    return ['.debug_line', '.zdebug_line', '.gnu_debuglink'].some((name) => this.section(name));
  }

  get isStripped(): boolean {
    return this.isReadable && !this.section('.symtab');
  }

  /** It asks for a loader, as a dynamically linked executable does. */
  get hasLoader(): boolean {
    return this.section('.interp') !== undefined;
  }

  /** In hexadecimal. */
  get buildId(): string | undefined {
    return this.contentOf('.note.gnu.build-id')?.toString('hex', 16);
  }

  section(name: string): Section | undefined {
    return this.sections.find((section) => section.name === name);
  }

  contentOf(name: string): Buffer | undefined {
    const section = this.section(name);
    return section && this.read(section.offset, section.size);
  }

  /** The file's own address for a place in its code. */
  addressAt(offset: number): number | undefined {
    const section = this.code.find(
      (each) => offset >= each.offset && offset < each.offset + each.size,
    );
    return section && section.address + offset - section.offset;
  }

  /** Whether every address means the same instruction in both. */
  hasCodeOf(other: Binary): boolean {
    const [ours, theirs] = [this.section('.text'), other.section('.text')];
    if (!ours || ours.address !== theirs?.address || ours.size !== theirs.size) return false;
    return this.read(ours.offset, ours.size).equals(other.read(theirs.offset, theirs.size));
  }

  private read(offset: number, size: number): Buffer {
    const buffer = Buffer.alloc(size);
    const descriptor = openSync(this.path, 'r');
    try {
      readSync(descriptor, buffer, 0, size, offset);
    } finally {
      closeSync(descriptor);
    }
    return buffer;
  }
}
