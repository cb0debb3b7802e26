import { structuredPatch } from 'diff';
import type { FunctionSteps, Step } from '../../studies/history.js';
import type { VariantSteps } from '../../studies/steps.js';
import { escapeTerminal } from '../../support/escape.js';
import { plural } from '../../support/text.js';

/** `120 → 96 instructions`. */
export function describeStep({
  instructionsBefore: before,
  instructionsAfter: after,
}: Step): string {
  return `${before === after ? '' : `${before} → `}${plural(after, 'instruction')}`;
}

type ReadIr = (file: string) => string;

/** The passes of each function that remains. With `readIr`, of all, and each with what it changed. */
export function stepsText(variants: VariantSteps[], readIr: ReadIr | undefined): string {
  const blocks = variants.flatMap(({ name, functions }) => {
    if (functions.length === 0) return `${name}: no pass changed a function`;
    const shown = functions.filter(({ removed }) => readIr || !removed);
    const hidden = functions.length - shown.length;
    return [
      ...shown.map((each) => functionText(name, each, readIr)),
      ...(hidden > 0
        ? [`${name}: not shown are ${plural(hidden, 'function')} inlined or removed`]
        : []),
    ];
  });
  return escapeTerminal(`${blocks.join('\n\n')}\n`);
}

function functionText(
  variant: string,
  { name, steps }: FunctionSteps,
  readIr: ReadIr | undefined,
): string {
  const width = Math.min(40, Math.max(...steps.map(({ pass }) => pass.length)));
  const lines = steps.flatMap((step, index) => [
    `${String(index + 1).padStart(5)}  ${step.pass.padEnd(width)}  ${describeStep(step)}`,
    ...(readIr ? diffOf(step, readIr) : []),
  ]);
  return [`${name} · ${variant}: ${plural(steps.length, 'step')}`, ...lines].join('\n');
}

function diffOf({ before, after }: Step, readIr: ReadIr): string[] {
  const [old, now] = [readIr(before), readIr(after)];
  const patch = structuredPatch('', '', old, now, '', '', { context: 2, maxEditLength: 2000 });
  if (!patch) return [`Too many lines changed to show. Compare ${before} with ${after}.`];
  return patch.hunks.flatMap((hunk) => [
    `@@ -${hunk.oldStart} +${hunk.newStart} @@`,
    ...hunk.lines,
  ]);
}
