// Finds the calls that run a template's loop, which then stand as loops where the findings have them.
import { hotShare } from '../../findings/time/model.js';
import { isWithin, type Loop } from '../../source/loops/model.js';
import { groupBy, uniqueBy } from '../../support/collections.js';
import type { Frame } from '../../toolchain/machine-code/model.js';
import type { Spot } from './code.js';
import type { Source, Sources } from './sources.js';

/** The calls of a source that run templates' loops, as the build's remarks tell them. */
export type CallsIn = (path: string) => Promise<readonly Loop[]>;

interface Stack {
  levels: readonly Spot[];
  samples: number;
}

/** Adds the calls to the sources' loops. The remarks are read only if a template's loop is hot. */
export async function addTemplateCalls(
  stacks: readonly Stack[],
  allSamples: number,
  sources: Sources,
  callsIn: CallsIn | undefined,
): Promise<void> {
  const generic = stacks.filter(({ levels }) =>
    levels.some(({ frames }) => frames.some((frame) => sources.templateLoopAt(frame))),
  );
  const found: { source: Source; call: Loop }[] = [];
  if (callsIn && generic.reduce((sum, { samples }) => sum + samples, 0) >= hotShare * allSamples) {
    for (const source of sources.all().filter(({ isSystem }) => !isSystem))
      for (const call of await callsIn(source.path)) found.push({ source, call });
  } else {
    const seen = new Set<unknown>();
    for (const { levels } of generic) {
      const [{ frames = [], company = [] } = {}, ...callers] = levels;
      const above = callers.flatMap((each) => each.frames);
      // All samples of a short loop may fall on its counter, and none in the lambda.
      for (const chain of [frames, ...(seen.has(company) ? [] : company)])
        found.push(...callShownBy([...chain, ...above], sources));
      seen.add(company);
    }
  }
  for (const [source, own] of groupBy(found, (each) => each.source)) {
    const calls = own.map(({ call }) => call);
    source.loops = source.loops.withCalls(
      uniqueBy(calls, ({ line, column }) => `${line}:${column}`),
    );
    for (const { path, line } of calls.flatMap(({ call }) => call?.templates ?? []))
      sources.templateLoops.add(`${line} ${path}`);
  }
}

/** Without remarks: a call runs a loop if the code of the call's lambda is reached through that loop. */
function callShownBy(frames: readonly Frame[], sources: Sources): { source: Source; call: Loop }[] {
  const at = frames.findIndex((frame, index) => index > 0 && sources.templateLoopAt(frame));
  const runner = frames[at];
  const loop = runner && sources.templateLoopAt(runner);
  if (!loop) return [];
  const bodies = frames.slice(0, at);
  // A library may wrap the user's lambda in its own, so the outermost call counts.
  for (const frame of frames.slice(at + 1).reverse()) {
    const source = sources.get(frame.file);
    const own = bodies.filter((body) => sources.get(body.file) === source);
    if (!source || source.isSystem || own.length === 0 || frame.line === 0) continue;
    const code = sources.callsOf(source);
    const text = code?.callAt(frame);
    const isInside = (body: Frame): boolean =>
      text !== undefined && isWithin({ ...body, column: body.column || text.column }, text);
    if (!text?.lambda || !own.some(isInside)) continue;
    const { line, column, end, lambda } = text;
    const templates = [{ path: sources.get(runner.file)?.path, line: loop.line }];
    const call: Loop = {
      ...{ line, column, end, headerEnd: lambda, leadLine: line, collapses: 1, isInnermost: true },
      ...{ function: code?.functionAround(text), call: { templates, bodies: [] } },
    };
    return [{ source, call }];
  }
  return [];
}
