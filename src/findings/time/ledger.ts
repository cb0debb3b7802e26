// Finds the row of a profile that a loop or a place of one source belongs to.
import type { Loops } from '../../source/loops/index.js';
import type { Loop, Position } from '../../source/loops/model.js';
import type { Finding, Place } from '../model.js';
import type { LoopTime, Times } from './model.js';

const keyOf = ({ line, column }: Place): string => `${line}:${column}`;

/** A loop that has no sample gets a row of zeros. Each row is made once, so rows compare by identity. */
export class Ledger {
  readonly timed: readonly LoopTime[];
  private readonly rows: Map<string, LoopTime>;
  /** By line, the loops that the source does not spell out: templates' and array statements'. */
  private readonly hidden = new Map<number | undefined, LoopTime>();

  constructor(
    private readonly path: string,
    private readonly loops: Loops,
    private readonly times: Times,
  ) {
    this.timed = times.loops.filter((loop) => loop.path === path);
    this.rows = new Map(this.timed.map((row) => [keyOf(row), row]));
    // Remarks and line tables seldom agree on the column of such a loop.
    for (const row of this.timed.toReversed())
      if (!this.writtenLoopAt(row)) this.hidden.set(row.line, row);
  }

  writtenLoopAt(position: Position): Loop | undefined {
    return this.loops.all.find((loop) => !loop.call && keyOf(loop) === keyOf(position));
  }

  /** The row of the loop that a finding is about. */
  ownRowOf(finding: Finding): LoopTime | undefined {
    if (finding.loop) return this.rowOf(finding.loop);
    return finding.topic === 'inlining' ? undefined : this.hidden.get(finding.line);
  }

  /** That row, or else the one of the loop around it. Of a repeated call, the hottest counts. */
  rowAround(finding: Finding): LoopTime | undefined {
    if (finding.loop) return this.rowOf(finding.loop);
    const rows = [finding, ...(finding.repeats ?? [])].flatMap(({ line = 0, column = 0 }) => {
      const loop = this.loops.around({ line, column });
      return this.hidden.get(line) ?? (loop && this.rowOf(loop)) ?? [];
    });
    return rows.sort((a, b) => b.totalShare - a.totalShare)[0];
  }

  private rowOf(loop: Loop): LoopTime | undefined {
    const found = (loop.call && this.hidden.get(loop.line)) ?? this.rows.get(keyOf(loop));
    if (found || this.isTimedInTemplate(loop)) return found;
    const empty: LoopTime = {
      ...{ path: this.path, line: loop.line, column: loop.column, error: this.times.leastError },
      ...{ samples: 0, share: 0, seconds: 0, totalShare: 0 },
      ...{ callShare: 0, callSeconds: 0, calls: {} },
    };
    this.rows.set(keyOf(loop), empty);
    return empty;
  }

  /** Samples that stayed with a template's loop may be those of any of its callers. */
  private isTimedInTemplate({ call }: Loop): boolean {
    return (call?.templates ?? []).some(({ path, line }) =>
      this.times.loops.some((row) => row.path === path && row.line === line),
    );
  }
}
