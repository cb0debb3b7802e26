// GCC refuses a costly call, and later inlines it after all if it is the function's only one. Of that
// it writes nothing but the note that every inlined call gets.
import { type Remark, argOf } from '../model.js';
import type { GccRecord } from './record.js';

const keyOf = (at: Remark['location'], callee?: string, caller?: string): string =>
  `${at?.file}:${at?.line}:${at?.column} ${callee} ${caller}`;

/** Holds the refusals for cost back until it is known which of them stand. */
export class Refusals {
  private readonly held = new Map<string, Remark[]>();
  private readonly inlined = new Set<string>();

  /** Whether the remark is now held. */
  holds(remark: Remark): boolean {
    if (remark.pass !== 'inline') return false;
    const key = keyOf(
      remark.location,
      argOf(remark, 'Callee')?.value,
      argOf(remark, 'Caller')?.value,
    );
    if (remark.name === 'Inlined') this.inlined.add(key);
    if (remark.name !== 'TooCostly') return false;
    this.held.set(key, [...(this.held.get(key) ?? []), remark]);
    return true;
  }

  /** Whether a note tells that a refused call was inlined. The refusal is then forgotten. */
  isOverruledBy({ writer, location, args }: GccRecord): boolean {
    if (writer !== 'expand_call_inline') return false;
    const [callee, caller] = args.filter(({ key }) => key === 'Function');
    const key = keyOf(location, callee?.value, caller?.value);
    return !this.inlined.has(key) && this.held.delete(key);
  }

  standing(): Remark[] {
    return [...this.held.values()].flat();
  }
}
