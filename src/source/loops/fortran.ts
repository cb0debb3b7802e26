import type { LineKind } from './lines.js';
import type { LoopExtent } from './model.js';

/** `do` loops, by line: there is no grammar for Fortran among those that we ship. */
export function fortranLoops(lines: readonly string[], kinds: readonly LineKind[]): LoopExtent[] {
  const loops: LoopExtent[] = [];
  const open: { loop: LoopExtent; label: string | undefined }[] = [];
  lines.forEach((whole, index) => {
    if (kinds[index] !== 'code') return;
    const text = whole.replace(/\s*(?:!.*)?$/, '');
    const end = { line: index + 1, column: text.length + 1 };
    const start = /^(\s*(?:\d+\s+)?)(?:\w+\s*:\s*)?do(?:\s+(\d+)|\s+\w|\s*$)/i.exec(text);
    if (start) {
      const loop = { line: end.line, column: (start[1]?.length ?? 0) + 1, headerEnd: end, end };
      loops.push(loop);
      open.push({ loop, label: start[2] });
      return;
    }
    const label = /^\s*(\d+)\s/.exec(text)?.[1];
    const endsHere = (): boolean => label !== undefined && open.at(-1)?.label === label;
    if (!endsHere() && !/^\s*(?:\d+\s+)?end\s*do\b/i.test(text)) return;
    do {
      const closed = open.pop();
      if (closed) closed.loop.end = end;
    } while (endsHere());
  });
  return loops;
}
