// The loops that a compiler's position may stand for, read from the source as it was compiled.
import type { Location, Remark } from '../../remarks/model.js';
import { languageOf } from '../../source/languages.js';
import { FortranArrays } from '../../source/loops/fortran-arrays.js';
import type { Loops } from '../../source/loops/index.js';
import { type Loop, type Position, comparePositions } from '../../source/loops/model.js';
import type { SourceText } from '../../source/text.js';
import type { LoopOutcome } from '../fuse.js';

/** A loop of the source, or a statement that is one: Fortran's array syntax, or a macro. */
export interface Target extends Position {
  lastLine: number;
  loop?: Loop;
}

const directive = /^\s*(?:#\s*pragma\s+(?:omp|acc)|_Pragma|[!c*]\$(?:omp|acc))/i;
const loopMacro = /^(?!(?:if|for|while|switch)\b)[A-Za-z_]\w*\s*\([^;]*\)\s*\{?\s*$/;

export const holds = (loop: Loop, position: Position): boolean =>
  comparePositions(loop, position) <= 0 && comparePositions(position, loop.end) < 0;

export const isDirected = (loop: Loop): boolean => loop.leadLine < loop.line;

export const targetOf = (loop: Loop): Target => ({
  line: loop.line,
  column: loop.column,
  lastLine: loop.end.line,
  loop,
});

export class LoopSource {
  readonly arrays: FortranArrays | undefined;

  constructor(
    path: string,
    readonly text: SourceText,
    readonly loops: Loops,
  ) {
    this.arrays = languageOf(path) === 'fortran' ? new FortranArrays(path, text) : undefined;
  }

  /** The whole OpenMP directive that a line belongs to, if it belongs to one. */
  directiveAt(line: number): string | undefined {
    const continues = (at: number): boolean => /\\\s*$/.test(this.text.line(at) ?? '');
    let [first, last] = [line, line];
    while (continues(first - 1)) first--;
    while (continues(last)) last++;
    const words = this.text.lines.slice(first - 1, last).join(' ');
    return directive.test(words) ? words : undefined;
  }

  directivesOf({ leadLine, line }: Loop): string {
    return this.text.lines.slice(leadLine - 1, line - 1).join(' ');
  }

  /** The loops around a position, the innermost first. */
  targetsAt(position: Position): Target[] {
    const own = this.loops.at(position);
    const around = this.loops.holding(own ?? position);
    const hidden = own ? undefined : this.hiddenLoopAt(position);
    return [...(hidden ? [hidden] : []), ...around.map(targetOf)];
  }

  /** The loop that a collapsed nest runs as, for any of its loops. */
  collapsed(target: Target): Target {
    const around = target.loop ? this.loops.holding(target.loop) : [];
    const head = around.find((loop, depth) => depth < loop.collapses - 1);
    const last = head && this.loops.at({ line: head.leadLine, column: 0 });
    return last ? targetOf(last) : target;
  }

  private hiddenLoopAt({ line, column }: Position): Target | undefined {
    if (this.arrays) {
      const statement = this.arrays.statementAt(line);
      return (
        statement && { line: statement.line, column: statement.column, lastLine: statement.last }
      );
    }
    const startsLine = this.text.characterAt(line, column) === this.text.characterAt(line, 0);
    const isMacro = startsLine && loopMacro.test(this.text.from(line, column));
    return isMacro ? { line, column, lastLine: line } : undefined;
  }
}

/** The attempt at another place. A reason that stood at the old one moves with it. */
export function movedTo({ outcome, reasons }: LoopOutcome, location: Location): LoopOutcome {
  const from = outcome.location;
  const isAtLoop = ({ location: at }: Remark): boolean =>
    !at?.line || (at.file === from?.file && at.line === from.line && at.column === from.column);
  return {
    outcome: { ...outcome, location },
    reasons: reasons.map((reason) => (isAtLoop(reason) ? { ...reason, location } : reason)),
  };
}
