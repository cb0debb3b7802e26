import { proceduresIn, statementsIn } from './fortran-statements.js';
import type { LineKind } from './lines.js';
import type { LoopExtent } from './model.js';

/** `do` loops, by statement: there is no grammar for Fortran among those that we ship. */
export function fortranLoops(lines: readonly string[], kinds: readonly LineKind[]): LoopExtent[] {
  const statements = statementsIn(lines, kinds);
  const procedures = proceduresIn(statements);
  const loops: LoopExtent[] = [];
  const open: { loop: LoopExtent; label: string | undefined }[] = [];
  statements.forEach(({ line, text, end }) => {
    const start = /^(\s*(?:\d+\s+)?)(?:\w+\s*:\s*)?do(?:\s+(\d+)|\s+\w|\s*$)/i.exec(text);
    if (start) {
      const name = procedures.findLast(({ first, last }) => first <= line && line <= last)?.name;
      const column = (start[1]?.length ?? 0) + 1;
      const loop = { line, column, headerEnd: end, end, ...(name && { function: name }) };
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
