import { diffArrays } from 'diff';

interface Hunk {
  /** The first line on each side, from 1, and how many lines. */
  from: number;
  fromCount: number;
  to: number;
  toCount: number;
  isSame: boolean;
}

/** Texts further apart than this many lines are only matched at their start and end. */
const mostEdits = 4000;

/** Follows lines from one version of a source to another. Indentation is no change. */
export class LineMap {
  private readonly hunks: Hunk[] = [];

  constructor(before: readonly string[], after: readonly string[]) {
    const [a, b] = [before.map((line) => line.trim()), after.map((line) => line.trim())];
    const shortest = Math.min(a.length, b.length);
    let head = 0;
    while (head < shortest && a[head] === b[head]) head++;
    let tail = 0;
    while (tail < shortest - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
    const [removed, added] = [a.slice(head, a.length - tail), b.slice(head, b.length - tail)];
    this.append(head, head, true);
    const changes = diffArrays(removed, added, { maxEditLength: mostEdits });
    if (!changes) this.append(removed.length, added.length, false);
    for (const { count, added: isAdded, removed: isRemoved } of changes ?? []) {
      this.append(isAdded ? 0 : count, isRemoved ? 0 : count, !isAdded && !isRemoved);
    }
    this.append(tail, tail, true);
  }

  /** Where an unchanged line is now. */
  same(line: number): number | undefined {
    const hunk = this.hunkOf(line);
    return hunk?.isSame ? hunk.to + line - hunk.from : undefined;
  }

  /** The stretch of lines that a line was changed in, and the stretch that replaced it. */
  edit(line: number): { before: number[]; after: number[] } {
    const run = (start = 0, length = 0): number[] => Array.from({ length }, (_, i) => start + i);
    const hunk = this.hunkOf(line);
    return { before: run(hunk?.from, hunk?.fromCount), after: run(hunk?.to, hunk?.toCount) };
  }

  private hunkOf(line: number): Hunk | undefined {
    return this.hunks.find(({ from, fromCount }) => from <= line && line < from + fromCount);
  }

  private append(fromCount: number, toCount: number, isSame: boolean): void {
    if (fromCount + toCount === 0) return;
    const last = this.hunks.at(-1);
    if (last?.isSame === isSame) {
      last.fromCount += fromCount;
      last.toCount += toCount;
      return;
    }
    const [from, to] = last ? [last.from + last.fromCount, last.to + last.toCount] : [1, 1];
    this.hunks.push({ from, fromCount, to, toCount, isSame });
  }
}
