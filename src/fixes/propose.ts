// Chooses the fixes that are worth a compile, by the compiler's reason.
import type { Finding } from '../findings/model.js';
import { Loops } from '../source/loops/index.js';
import { comparePositions } from '../source/loops/model.js';
import { withSyntaxTree } from '../source/loops/syntax.js';
import { SourceText } from '../source/text.js';
import { hasCause, hasOnlySums, isCarriedValue } from './clues.js';
import { visibleDependence } from './dependences/visible.js';
import { fixes } from './list.js';
import type { Candidate, Fix, Miss } from './model.js';
import { Draft } from './syntax/draft.js';
import { parsedLoopOf } from './syntax/loop.js';

export interface Proposal {
  candidates: Candidate[];
  /** Why no candidate says that the iterations are independent, if they are known not to be. */
  dependence?: string | undefined;
}

/** A sentence that quotes the dependence that the compiler found in a loop, if it found one. */
export function reportedDependence({ reasons }: Finding): string | undefined {
  // While the bound may change, the compiler takes the loop's own counter for a carried value.
  const isUncounted = reasons.some((each) => each.cause === 'trip-count');
  const reason = reasons.find(
    (each) => each.cause === 'dependence' && !(isUncounted && isCarriedValue(each)),
  );
  const words = reason?.message.replace(/^.*\n|^loop not vectorized: /s, '');
  return words && `The compiler says: "${words}"`;
}

export function proposeCandidates(miss: Miss): Promise<Proposal> {
  return withParsedLoop(miss, async (known) => {
    const { finding, parsed } = known;
    const isApplied = finding.verdict === 'applied';
    const dependence = isApplied
      ? undefined
      : ((parsed && visibleDependence(parsed)) ??
        (hasOnlySums(known) ? undefined : reportedDependence(finding)));
    const candidates: Candidate[] = [];
    for (const fix of fixes) {
      const isWanted = isApplied
        ? fix.improvesVectorized
        : fix.causes.some((cause) => hasCause(known, cause)) || fix.alsoWhen?.(known);
      if (!isWanted || (dependence && fix.assertsIndependence)) continue;
      const candidate = await candidateOf(fix, known);
      if (candidate) candidates.push(candidate);
    }
    return { candidates, dependence };
  });
}

export async function candidateOf(fix: Fix, miss: Miss): Promise<Candidate | undefined> {
  const remedy = await fix.make(miss);
  const { name, assertsIndependence = false, prepares } = fix;
  if (!remedy) return undefined;
  const { standIns, ...rest } = remedy;
  const loopNumbers = standIns && (await numbersOf(standIns, miss));
  const overrulesCost =
    fix.forces === true && miss.toolchain.family === 'llvm' && hasCause(miss, 'cost');
  const traits = { assertsIndependence, overrulesCost, prepares };
  return { files: new Map(), flags: [], ...rest, loopNumbers, names: [name], ...traits };
}

async function numbersOf(standIns: number[], miss: Miss): Promise<number[] | undefined> {
  const { path, loop } = miss.finding;
  const bytes = path === undefined ? undefined : miss.read(path);
  if (path === undefined || !bytes || !loop) return undefined;
  const { all } = await Loops.of(path, new SourceText(bytes));
  const own = all.findIndex((each) => comparePositions(each, loop) === 0);
  return standIns.map((offset) => own + offset);
}

/** Gives `work` the miss with its loop's syntax, which lives only until `work` is done. */
export function withParsedLoop<Result>(
  miss: Miss,
  work: (miss: Miss) => Promise<Result>,
): Promise<Result> {
  const { finding, toolchain, read } = miss;
  const { path, loop } = finding;
  const bytes = path === undefined || toolchain.language === 'fortran' ? undefined : read(path);
  if (path === undefined || !bytes || !loop) return work(miss);
  const draft = new Draft(path, bytes);
  return withSyntaxTree('cpp', draft.code, (root) => {
    const start = draft.offsetOf(loop);
    const node = root.descendantForIndex(start, start + 1)?.parent;
    return work({ ...miss, parsed: node ? parsedLoopOf(node, draft, toolchain) : undefined });
  });
}
