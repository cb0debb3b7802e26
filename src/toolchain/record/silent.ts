import path from 'node:path';
import { isLinkTimeName, stemOf } from '../../remarks/names.js';
import { getOrAdd } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import type { Step } from './model.js';
import { compilesIn } from './steps.js';

/** A warning for each compiler of a build that wrote none of its remark files. */
export function silentCompilers(steps: readonly Step[], remarkFiles: readonly string[]): string[] {
  const stems = new Set(remarkFiles.map(stemOf));
  const hasLinkTime = remarkFiles.some(isLinkTimeName);
  const byCompiler = new Map<string, ReturnType<typeof compilesIn>>();
  for (const compile of steps.flatMap(compilesIn)) {
    if (!/\.s$/i.test(compile.source))
      getOrAdd(byCompiler, compile.program, () => []).push(compile);
  }
  return [...byCompiler].flatMap(([program, compiles]) => {
    const gaveSome = compiles.some(
      ({ source, output, arguments: args }) =>
        stems.has(stemOf(source)) ||
        stems.has(stemOf(output)) ||
        (hasLinkTime && args.some((word) => word.startsWith('-flto'))),
    );
    if (gaveSome) return [];
    const example = path.basename(compiles[0]?.source ?? '');
    return `${path.basename(program)} gave no remarks for the ${plural(compiles.length, 'source')} that it compiled, such as ${example}.`;
  });
}
