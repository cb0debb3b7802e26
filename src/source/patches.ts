// Applies a unified diff to a source's bytes, whatever its encoding and line ends.
import { type StructuredPatch, applyPatch, parsePatch } from 'diff';

/** One part for each file that the patch changes. Each character of a part's lines stands for one byte. */
export function partsOf(patch: Buffer): StructuredPatch[] {
  const named = parsePatch(patch.toString());
  return parsePatch(patch.toString('latin1'))
    .map((part, index) => ({ ...part, newFileName: named[index]?.newFileName }))
    .filter(({ hunks }) => hunks.length > 0);
}

/** Undefined if the source no longer fits the patch. */
export function patchedBytes(source: Buffer, part: StructuredPatch): Buffer | undefined {
  const text = source.toString('latin1');
  // A patch that was made on another system may have other line ends than the source.
  const patched =
    applyPatch(text, part, { autoConvertLineEndings: false }) || applyPatch(text, part);
  return patched === false ? undefined : Buffer.from(patched, 'latin1');
}
