// The order in which LLVM's vectorizer takes the loops of a function: the outermost from first to
// last, and those inside one of them from last to first.
import type { Location } from '../../remarks/model.js';
import { comparePositions, isWithin } from '../../source/loops/model.js';
import { unique } from '../../support/collections.js';
import type { Call } from './call-graph.js';
import type { Files } from './files.js';

/** Of two branches, the optimizer may put either first. */
const alternative = /\b(?:else|case|default|return|continue|break|goto|catch)\b|\?/;

/** Each copy has the inlined calls that lead to it, the innermost first. */
export async function vectorizerOrder<Copy extends { path: readonly Call[] }>(
  copies: readonly Copy[],
  files: Files,
): Promise<{ ordered: Copy[]; isCertain: boolean }> {
  const names = unique(copies.flatMap(({ path }) => path.map(({ site }) => site.file)));
  const loops = new Map(
    await Promise.all(
      names
        .filter((file) => !files.isSystem(file))
        .map(async (file) => [file, (await files.loops(file)).all] as const),
    ),
  );
  const outermostAround = (site: Location): unknown =>
    loops.get(site.file)?.find((loop) => isWithin(site, loop));
  /** The calls at which the ways to two copies part, and whether a loop is around both. */
  const forkOf = (a: Copy, b: Copy): { sites: Location[]; isInLoop: boolean } => {
    const [ours, theirs] = [a.path.toReversed(), b.path.toReversed()];
    const at = ours.findIndex((call, index) => call !== theirs[index]);
    const sites = [ours[at], theirs[at]].flatMap((call) => call?.site ?? []);
    const [first, second] = sites.map(outermostAround);
    const isAround = ours.slice(0, at).some(({ site }) => outermostAround(site));
    return { sites, isInLoop: isAround || (first !== undefined && first === second) };
  };
  const ordered = copies.toSorted((a, b) => {
    const {
      sites: [ours, theirs],
      isInLoop,
    } = forkOf(a, b);
    return ours && theirs ? comparePositions(ours, theirs) * (isInLoop ? -1 : 1) : 0;
  });
  const isCertain = ordered.every((copy, index) => {
    const next = ordered[index + 1];
    if (!next) return true;
    const [first, second] = forkOf(copy, next).sites.sort(comparePositions);
    const code = first && files.calls(first.file);
    if (!code || !second || comparePositions(first, second) === 0) return false;
    return !alternative.test(code.between(code.callAt(first).end, second));
  });
  return { ordered, isCertain };
}
