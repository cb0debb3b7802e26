// The annotated source of llvm-opt-report 22, byte for byte.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Problem, Remark } from '../remarks/model.js';
import { type RemarkFile, SourceResolver } from '../remarks/paths.js';
import { readRemarks } from '../remarks/read.js';
import { messageOf } from '../support/errors.js';
import { type Row, layOut } from './listing/layout.js';
import { type FileMarks, addMark, compareBytes, isListed } from './listing/marks.js';
import { llvmNames } from './listing/names.js';

export interface ListingOptions {
  /** `-r`: the folder that relative source paths start from. The default is the working one. */
  sourceRoot?: string | undefined;
  /** `-s`: markers without their numbers. */
  succinct?: boolean | undefined;
  /** False is `--no-demangle`. */
  demangle?: boolean | undefined;
  /** Gives the test for the records of one file. By default all count. */
  filter?: ((from: RemarkFile) => (remark: Remark) => boolean) | undefined;
  /** Finds the sources that are not where llvm-opt-report looks. */
  resolver?: SourceResolver;
  onProblem?(problem: Problem): void;
}

interface Listed {
  /** As the compiler wrote it. */
  file: string;
  /** What the listing calls it, and where it is read from. */
  heading: string;
  marks: FileMarks;
}

/** Sources are copied as they are, in whatever encoding, so the result is bytes. */
export async function listing(
  files: readonly RemarkFile[],
  options: ListingOptions = {},
): Promise<Buffer> {
  const sources = [...(await collect(files, options))].sort(
    (a, b) => compareBytes(a.file, b.file) || compareBytes(a.heading, b.heading),
  );
  const rows = sources.flatMap((source, index): Row[] => [
    ...(index > 0 ? [''] : []),
    `< ${asBytes(source.heading)}`,
    ...layOut(linesOf(source, options), source.marks, options.succinct ?? false),
  ]);
  const symbols = rows.flatMap((row) => (typeof row === 'string' ? [] : row.functions));
  const names = options.demangle === false ? undefined : llvmNames(new Set(symbols));
  const textOf = (row: Row): string =>
    typeof row === 'string'
      ? row
      : `  > ${asBytes(row.functions.map((symbol) => names?.get(symbol) ?? symbol).join(', '))}:`;
  return Buffer.concat(rows.map((row) => Buffer.from(`${textOf(row)}\n`, 'latin1')));
}

/** A row holds one byte in each character. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

async function collect(
  files: readonly RemarkFile[],
  options: ListingOptions,
): Promise<Iterable<Listed>> {
  const resolver =
    options.resolver ?? new SourceResolver({ roots: [path.resolve(options.sourceRoot ?? '')] });
  // One working directory cannot be right for the files of several compiles.
  const trustsPlainPath = Boolean(options.sourceRoot) || files.length === 1;
  const headingOf = (file: string, part: RemarkFile): string => {
    const plain = plainPath(file, options.sourceRoot);
    const real = realFile(plain);
    if (real && trustsPlainPath) return plain;
    const found = resolver.resolve(file, part).path;
    return found === undefined || found === real ? plain : found;
  };
  const sources = new Map<string, Listed>();
  for (const part of files) {
    const ofPart = new Map<string, Listed>();
    const sourceOf = (file: string): Listed => {
      const heading = headingOf(file, part);
      const source = sources.get(heading) ?? { file, heading, marks: new Map() };
      sources.set(heading, source);
      ofPart.set(file, source);
      return source;
    };
    const matches = options.filter?.(part) ?? (() => true);
    const problems = await readRemarks(
      part.path,
      (remark) => {
        const location = matches(remark) && isListed(remark) && remark.location;
        if (!location) return;
        addMark((ofPart.get(location.file) ?? sourceOf(location.file)).marks, remark, location);
      },
      { range: part.range },
    );
    for (const problem of problems) options.onProblem?.(problem);
  }
  return sources.values();
}

/** Where llvm-opt-report looks. It joins the two without tidying them. */
function plainPath(file: string, root: string | undefined): string {
  if (!root || path.isAbsolute(file)) return file;
  return root.endsWith('/') || root.endsWith(path.sep) ? root + file : root + path.sep + file;
}

function realFile(file: string): string | undefined {
  try {
    return statSync(file).isFile() ? realpathSync.native(file) : undefined;
  } catch {
    return undefined;
  }
}

/** Numbered lines. Of a missing source, those that have remarks, without text. */
function linesOf({ heading, marks }: Listed, options: ListingOptions): [number, string][] {
  try {
    if (!realFile(heading)) throw new Error('The source was not found');
    // LLVM stops at a zero byte, and takes a lone carriage return for text.
    const lines = (readFileSync(heading, 'latin1').split('\0', 1)[0] ?? '').split(/\r?\n/);
    if (lines.at(-1) === '') lines.pop();
    return lines.map((text, index) => [index + 1, text]);
  } catch (error) {
    const message = `${messageOf(error)}, so its markers are listed without it. Name its folder with --source-root.`;
    options.onProblem?.({ path: heading, message });
    const numbers = [...marks.keys()].filter((line) => line > 0).sort((a, b) => a - b);
    return numbers.map((line) => [line, '']);
  }
}
