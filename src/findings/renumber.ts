// Moves the remarks of a source that uses `#line` back to the lines that they are about.
import path from 'node:path';
import { functionNameOf } from '../remarks/demangle.js';
import type { Location, Remark } from '../remarks/model.js';
import { undoLineDirectives } from '../source/line-directives.js';
import type { Loops } from '../source/loops/index.js';
import type { SourceText } from '../source/text.js';
import type { Site } from './digest.js';

export function renumbered(
  sites: readonly Site[],
  text: SourceText | undefined,
  loops: Loops,
  file: string,
): readonly Site[] {
  const linesOf = text && undoLineDirectives(text, path.basename(file));
  if (!linesOf) return sites;
  return sites.map((site) => {
    const { location, function: symbol } = site.remark;
    if (!location) return site;
    const { host, text: name } = functionNameOf(symbol);
    /** Where a number repeats, the line that is in a loop, or in a loop of the remark's function. */
    const meantBy = ({ line, column }: Location): readonly number[] => {
      const inLoop = linesOf(line).filter((each) => loops.around({ line: each, column }));
      const inFunction = inLoop.filter(
        (each) => loops.around({ line: each, column })?.function === (host ?? name),
      );
      return [inFunction, inLoop, linesOf(line)].find((some) => some.length > 0) ?? [];
    };
    const moved = (remark: Remark): Remark => {
      const at = remark.location;
      if (at?.file !== location.file) return remark;
      return { ...remark, location: { ...at, line: meantBy(at)[0] ?? at.line } };
    };
    const isLineUncertain = meantBy(location).length !== 1;
    return {
      ...site,
      remark: moved(site.remark),
      reasons: site.reasons.map(moved),
      isLineUncertain,
    };
  });
}
