// Compiles one candidate, and reads off what it did.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { compareBuilds, type Change } from '../../findings/compare.js';
import { type Finding, idOf } from '../../findings/model.js';
import type { Context } from '../../process/context.js';
import { splitLines } from '../../support/text.js';
import type { CompileCommand } from '../../toolchain/command.js';
import { compileForRemarks, type CompileResult } from '../../toolchain/compile.js';
import { writeOverlay, type Overlay } from '../../toolchain/overlay.js';
import { analyzeRemarks } from '../../toolchain/sources.js';
import type { Candidate } from '../model.js';
import { patchOfAll } from '../patch.js';
import type { CandidateResult, SideEffect } from './model.js';
import type { Original } from './original.js';
import { scalarCallsIn } from './scalar-calls.js';
import { counterpartOf, keepsObstacle, seenIn, type Seen } from './target.js';

/** Another way that the source is compiled, which an edit must not break. */
export interface Sibling {
  /** Completes "It does not compile …". */
  where: string;
  command: CompileCommand;
}

export interface TriedCandidate {
  candidate: Candidate;
  overlay: Overlay;
  report: CandidateResult;
  /** The target and its source's findings, with the fix. */
  after?: { finding: Finding; seen: Seen };
}

export async function tryCandidate(
  candidate: Candidate,
  original: Original,
  { siblings, folder }: { siblings: readonly Sibling[]; folder: string },
  context: Context,
): Promise<TriedCandidate> {
  const overlay = await writeOverlay(candidate.files, folder);
  const { names, title, flags, promise, promises, overrulesCost } = candidate;
  const patch = patchOfAll(
    [...candidate.files].map(([file, after]) => ({
      name: path.relative(context.root, file).replaceAll(path.sep, '/'),
      before: readFileSync(file),
      after,
    })),
  );
  const attempt = (
    outcome: CandidateResult['outcome'],
    result: string,
    more?: Partial<CandidateResult>,
  ): TriedCandidate => ({
    candidate,
    overlay,
    // prettier-ignore
    report: { names, title, ...patch, paths: [...candidate.files.keys()], flags, promise, promises, overrulesCost, outcome, result, worse: [], better: [], ...more },
  });

  const lineTables = original.command.flags.some((flag) => /^-g[1-3]?$/.test(flag)) ? [] : ['-g1'];
  const compiled = await compileForRemarks(
    original.command,
    { folder, overlay, flags: [...flags, ...lineTables], isBrief: true },
    context.signal,
  );
  if (compiled.failed) return attempt('does-not-compile', errorOf(compiled));
  const analysis = await analyzeRemarks('after', compiled.remarkFiles, context.root, overlay);
  const seen = await seenIn(analysis, original.file);
  const finding = counterpartOf(original.target, original.seen, seen, candidate.loopNumbers);
  if (!finding) return attempt('no-effect', 'the compiler says nothing about it');
  const after = { finding, seen };
  if (staysMissed(original.target, finding)) {
    const { title: result } = keepsObstacle(original.target, finding) ? original.target : finding;
    return { ...attempt('no-effect', result, { verdict: finding.verdict }), after };
  }
  const { path: file = original.file, loop } = finding;
  const calls = loop
    ? await scalarCallsIn(
        compiled.object,
        { file, text: candidate.files.get(file), loop },
        context.signal,
      )
    : [];
  if (calls.length > 0)
    return attempt('no-effect', `calls ${calls.join(', ')} for each element`, {
      verdict: finding.verdict,
    });
  for (const { where, command } of overlay.size > 0 ? siblings : []) {
    const error = await newErrorIn(command, overlay, path.join(folder, 'sibling'), context.signal);
    if (error !== undefined)
      return attempt('does-not-compile', `${where}: ${error}`, { breaks: where });
  }
  const changes = (await compareBuilds(original.analysis, analysis)).changes.filter(
    ({ after: other, topic }) =>
      (!other || idOf(other) !== idOf(finding)) && /^(?:vectorization|idiom)$/.test(topic),
  );
  const worse = changes.filter(isWorse).flatMap(effectOf);
  const better = changes.filter(({ change }) => change === 'gained').flatMap(effectOf);
  const width = finding.outcomes.find((outcome) => outcome.verdict === 'applied')?.width;
  return {
    ...attempt('works', finding.title, { verdict: finding.verdict, width, worse, better }),
    after,
  };
}

/** Whether a fix left its target no better than it was. */
export function staysMissed(target: Finding, { verdict, reasons }: Finding): boolean {
  if (verdict !== 'mixed') return verdict === 'missed';
  // GCC's vector code may add a sum one element at a time, which gains nothing.
  return target.verdict !== 'missed' || reasons.some(({ cause }) => cause === 'float-order');
}

export function errorOf({ messages, output }: CompileResult): string {
  const error = messages.find(({ severity }) => severity === 'error');
  return error?.message ?? splitLines(output).find((line) => /error/.test(line)) ?? output;
}

/** The error that the overlay brings to a compile that works without it. */
export async function newErrorIn(
  command: CompileCommand,
  overlay: Overlay,
  folder: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  // The optimizer warns of a request that it cannot meet, so under -Werror it must run too.
  const flags = command.flags.some((flag) => flag.startsWith('-Werror')) ? [] : ['-fsyntax-only'];
  const edited = await compileForRemarks(command, { folder, overlay, flags }, signal);
  if (!edited.failed) return undefined;
  const unedited = await compileForRemarks(command, { folder, flags }, signal);
  return unedited.failed ? undefined : errorOf(edited);
}

function isWorse({ change, before, after }: Change): boolean {
  const widthOf = (finding: Finding | null): number => Number(finding?.outcomes[0]?.width);
  return change === 'lost' || widthOf(after) < widthOf(before);
}

function effectOf({ before, after }: Change): SideEffect[] {
  if (!before || !after) return [];
  const { path: file, line, column } = before;
  return [{ path: file, line, column, before: before.title, after: after.title }];
}
