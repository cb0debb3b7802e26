// The budget of one tuning, and what is told of its progress.
import path from 'node:path';
import { progress, type Context } from '../../process/context.js';
import type { LoopPlace, TuningStage } from './model.js';

/** For removing folders and writing the result. */
const closingSeconds = 1;
const longestTimer = 2 ** 31 - 1;

export class Clock {
  /** Set once some work was left undone. */
  stopped?: 'budget' | 'cancel';
  private readonly start = performance.now();
  private readonly warned = new Set<string>();

  constructor(
    private readonly budget: number,
    private readonly outer: Context,
  ) {}

  get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  get left(): number {
    return Math.max(0, this.budget - closingSeconds - this.elapsed);
  }

  /** Whether work of this length fits, and still leaves `reserve` seconds. If not, the budget has cut the tuning short. */
  allows(seconds: number, reserve = 0): boolean {
    const fits = seconds + reserve <= this.left;
    if (!fits) this.stopped ??= 'budget';
    return fits;
  }

  /** Ends the work when only `reserve` seconds are left, or on a cancel. It then gives undefined. */
  async until<Result>(
    reserve: number,
    work: (context: Context) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { outer } = this;
    const limit = new AbortController();
    const timer = setTimeout(
      () => limit.abort(),
      Math.min(Math.max(0, this.left - reserve) * 1000, longestTimer),
    );
    if (this.left <= reserve) limit.abort();
    const signal = AbortSignal.any([outer.signal, limit.signal]);
    try {
      signal.throwIfAborted();
      return await work({
        ...outer,
        signal,
        // Each build and run would announce itself, and bury the stage.
        emit: (event) =>
          event.type === 'progress' ? outer.detail(event.message) : outer.emit(event),
        warn: (message) => this.warn(message),
      });
    } catch (error) {
      if (!signal.aborted) throw error;
      if (outer.signal.aborted) this.stopped = 'cancel';
      else this.stopped ??= 'budget';
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  warn(message: string): void {
    if (!this.warned.has(message)) this.outer.warn(message);
    this.warned.add(message);
  }

  /** `loops` are those that the work is for, the hottest first. */
  tell(stage: TuningStage, what: string, loops: readonly LoopPlace[] = []): void {
    const [first, ...others] = loops;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    const text = first ? `${what}: ${path.basename(first.path)}:${first.line}${more}` : what;
    const secondsLeft = Math.round(this.left);
    const loop = first && { path: first.path, line: first.line };
    this.outer.emit({ type: 'tuning', stage, loop, secondsLeft, text });
    const clock = `${Math.floor(secondsLeft / 60)}:${String(secondsLeft % 60).padStart(2, '0')}`;
    progress(this.outer, `${text} (at most ${clock} left)`);
  }
}
