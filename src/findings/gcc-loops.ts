// GCC reports an OpenMP loop at some statement of its body, which may have been inlined from a
// header. It also tries, and fails on, every outer loop. Only the source can set both right.
import type { Location, Remark } from '../remarks/model.js';
import { originsOf } from '../remarks/origins.js';
import type { RemarkFile, SourceResolver } from '../remarks/paths.js';
import { Loops } from '../source/loops/index.js';
import { type Loop, type Position, comparePositions } from '../source/loops/model.js';
import { SourceText } from '../source/text.js';
import { getOrAdd } from '../support/collections.js';

export interface GccOutcome {
  outcome: Remark;
  reasons: readonly Remark[];
}

const holds = (loop: Loop, position: Position): boolean =>
  comparePositions(loop, position) <= 0 && comparePositions(position, loop.end) < 0;

export class GccLoops {
  private readonly loops = new Map<string, Promise<Loops>>();
  private readonly keptSources = new Map<string, ReadonlyMap<string, string>>();

  constructor(
    private readonly resolver: SourceResolver,
    private readonly overlay?: ReadonlyMap<string, string>,
  ) {}

  /** One compile's attempts, each at its loop. */
  async place(attempts: readonly GccOutcome[], from: RemarkFile): Promise<GccOutcome[]> {
    const placed = [];
    for (const attempt of attempts) {
      placed.push({ ...attempt, found: await this.find(attempt.outcome, from) });
    }
    const tried = new Set(placed.map(({ found }) => found?.loop));
    return placed.map(({ outcome, reasons, found }) => {
      if (!found) return { outcome, reasons };
      const { file, loop, loops } = found;
      // A short inner loop may have been unrolled, and then its outer loop is a real candidate.
      const isOuter = loops.all.some((one) => one !== loop && tried.has(one) && holds(loop, one));
      const location = { file, line: loop.line, column: loop.column };
      const moved = (reason: Remark): Remark => ({
        ...reason,
        ...(isOuter && { name: 'NotInnerMostLoop' }),
        ...(isSamePlace(reason.location, outcome.location) && { location }),
      });
      return { outcome: { ...outcome, location }, reasons: reasons.map(moved) };
    });
  }

  private async find(
    outcome: Remark,
    from: RemarkFile,
  ): Promise<{ file: string; loop: Loop; loops: Loops } | undefined> {
    const isParallel = outcome.function.includes('._omp_fn');
    const calls = outcome.args.filter(({ key }) => isParallel && key === 'InlinedAt');
    for (const { location } of [outcome, ...calls]) {
      const source = location && this.resolver.resolve(location.file, from);
      if (!location || !source?.path || (source.isSystem && !isParallel)) continue;
      const loops = await this.loopsOf(source.path, from);
      const isShared = (one: Loop): boolean =>
        (isParallel || one.isInnermost) && one.leadLine < one.line && holds(one, location);
      const loop = loops.at(location) ?? loops.all.findLast(isShared);
      if (loop) return { file: location.file, loop, loops };
    }
    return undefined;
  }

  private loopsOf(path: string, from: RemarkFile): Promise<Loops> {
    const kept = getOrAdd(this.keptSources, from.path, () => originsOf(from.path).keptSources);
    return getOrAdd(this.loops, path, async () => {
      const text = SourceText.read(this.overlay?.get(path) ?? kept.get(path) ?? path);
      return text ? Loops.of(path, text) : Loops.none;
    });
  }
}

const isSamePlace = (a: Location | undefined, b: Location | undefined): boolean =>
  a?.file === b?.file && a?.line === b?.line && a?.column === b?.column;
