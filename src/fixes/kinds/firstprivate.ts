// Gives each thread its own copy of pointers and bounds, so that they can stay in registers.
//
// Before:
//     #pragma omp parallel for
// After:
//     #pragma omp parallel for firstprivate(cells, cols)
import { isReasonVague, memoryCauses } from '../clues.js';
import { rootsIn } from '../dependences/visible.js';
import type { Fix, Remedy } from '../model.js';
import { type Declaration, outerDeclarations } from '../syntax/declarations.js';
import { appended, listedIn, regionOf, unshared } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { field, nodesIn, operatorOf, usesIn, writesIn } from '../syntax/nodes.js';

export const firstprivate: Fix = {
  name: 'firstprivate',
  causes: memoryCauses,
  alsoWhen: isReasonVague,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit({ loop, draft, toolchain }: ParsedLoop): Remedy | undefined {
  const region = toolchain.hasOpenMP ? regionOf(loop, draft) : undefined;
  if (!region) return undefined;
  const { node, directive } = region;
  const addresses = nodesIn(node, 'pointer_expression').filter((each) => operatorOf(each) === '&');
  // A directive inside the region may make a variable private only if the region shares it.
  const withInner = {
    ...directive,
    text: draft.lines.join('\n').slice(directive.start, node.endIndex),
  };
  const changed = [
    ...writesIn(node).map(({ target }) => target.text),
    ...addresses.map((address) => field(address, 'argument')?.text),
    ...listedIn(withInner, '(?:first|last)?private|reduction|linear|copyin'),
  ];
  // An object would be copied whole, and what the loop writes to it lost.
  const objects = rootsIn(node).map(({ text }) => text);
  const isCheap = ({ shape, name, scope }: Declaration): boolean =>
    shape === 'pointer' ||
    (shape === 'array' && scope === 'parameter') ||
    (shape === 'plain' && !objects.includes(name.text));
  const names = outerDeclarations(usesIn(loop), node)
    .filter((each) => each.scope !== 'global' && isCheap(each) && !changed.includes(each.name.text))
    .map(({ name }) => name.text);
  if (names.length === 0) return undefined;
  const clause = `firstprivate(${names.join(', ')})`;
  const edits = [appended(directive, ` ${clause}`), ...unshared(directive, names)];
  return {
    title: `Add \`${clause}\``,
    promise:
      'Nothing in the parallel region changes these variables. Each thread gets a copy, so a change would be lost.',
    promises: [{ kind: 'unchanged', values: names }],
    files: draft.with(edits),
  };
}
