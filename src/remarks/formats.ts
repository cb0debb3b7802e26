import { UserError } from '../support/errors.js';
import type { Reader } from './sink.js';
import { hasContent, readYaml } from './yaml/reader.js';

const readBitstream: Reader = async (chunks, sink, file) =>
  (await import('./bitstream/reader.js')).readBitstream(chunks, sink, file);
const readGcc: Reader = async (chunks, sink) =>
  (await import('./gcc/reader.js')).readGcc(chunks, sink);

const refuse =
  (message: string): Reader =>
  async (chunks) => {
    for await (const _ of chunks) throw new UserError(message);
  };

const refuseStringTable = refuse(
  'This is yaml-strtab, which has numbers in place of its strings. Compile with -fsave-optimization-record=yaml.',
);

/** By how a file's content starts. The first that matches decides. */
const formats: readonly (readonly [RegExp, Reader])[] = [
  [/^RMRK/, readBitstream],
  [/^REMARKS\0|^--- !\w+\r?\nPass: +\d+\r?\n/, refuseStringTable],
  [/^\s*\[\s*\{[^[]{0,2000}"generator"/, readGcc],
  [/^(?:--- !|[Pp]ass:)/m, readYaml],
];

const refuseUnknown = refuse(
  "This is no remark file of a known format: LLVM's YAML or bitstream, or GCC's JSON.",
);

export function readerFor(head: Buffer): Reader {
  const text = head.toString('latin1');
  const known = formats.find(([start]) => start.test(text))?.[1];
  return known ?? (hasContent(text) && !'--- !'.startsWith(text) ? refuseUnknown : readYaml);
}
