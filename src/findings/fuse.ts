// The vectorizer writes its reasons first, wherever the offending code is, and then its outcome at
// the loop. So the two are paired by order and function, never by distance.
import { type Remark, keep } from '../remarks/model.js';
import { isReason } from './advice/index.js';

/** What a pass said of one copy of a loop, with the reasons that came before it. */
export interface LoopOutcome {
  outcome: Remark;
  reasons: readonly Remark[];
}

const outcomes = new Set(['Vectorized', 'Interleaved', 'MissedDetails']);

/** Reasons that sit at their loop, and after which no outcome follows. */
const lastWords = new Set([
  'AllDisabled',
  'MissedExplicitlyDisabled',
  'MissedTransformsDisabled',
  'MissedForceOnly',
  'PotentiallyFaultingLoadsNotSupported',
  'TooManyMemoryRuntimeChecks',
]);

/** With `!Analysis` for its tag, `Interleaved` follows it. */
const isCostRefusal = ({ tag, name }: Remark): boolean =>
  name === 'VectorizationNotBeneficial' && tag === 'Missed';

const mostReasons = 32;

/** Turns one compile's vectorizer records into attempts: an outcome with its reasons. */
export class Fuser {
  private reasons: Remark[] = [];
  private last: Remark | undefined;

  constructor(private readonly attempt: (outcome: Remark, reasons: Remark[]) => void) {}

  add(scanned: Remark): void {
    const remark = keep(scanned);
    if (this.reasons[0] && this.reasons[0].function !== remark.function) this.end();
    if (outcomes.has(remark.name)) {
      const isEcho = remark.name === 'MissedDetails' && this.repeatsLastMiss(remark);
      if (!isEcho) this.close(remark);
    } else if (lastWords.has(remark.name) || isCostRefusal(remark)) {
      // clang 14 adds the cost model's refusal to a loop that it has already given up on.
      if (isCostRefusal(remark) && this.repeatsLastMiss(remark)) return;
      this.reasons.push(remark);
      this.close(remark);
    } else if (remark.tag !== 'Passed' && isReason(remark) && this.reasons.length < mostReasons) {
      this.reasons.push(remark);
    }
  }

  /** Reasons that no outcome claimed stand alone, so that they never pass to another loop. */
  end(): void {
    const [first] = this.reasons;
    if (first) this.close(first);
  }

  private repeatsLastMiss(remark: Remark): boolean {
    const { last } = this;
    if (!last || this.reasons.length > 0 || last.tag === 'Passed') return false;
    return (
      last.name !== remark.name &&
      last.function === remark.function &&
      last.location?.line === remark.location?.line &&
      last.location?.column === remark.location?.column
    );
  }

  private close(outcome: Remark): void {
    this.attempt(outcome, outcome.name === 'Vectorized' ? [] : this.reasons);
    this.reasons = [];
    this.last = outcome;
  }
}
