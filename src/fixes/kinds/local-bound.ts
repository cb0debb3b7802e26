// Copies a loop's bound to a local, which no store in the loop can change.
//
// Before:
//     for (int i = 0; i < g->n; i++)
// After:
//     for (int i = 0, i_end = g->n; i < i_end; i++)
import type { Node } from '@vscode/tree-sitter-wasm';
import { isReasonVague, memoryCauses } from '../clues.js';
import type { Fix, Remedy } from '../model.js';
import { declarationOf } from '../syntax/declarations.js';
import { directivesOf, regionOf } from '../syntax/directives.js';
import { type Edit, insertion } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { contains, field, nodesIn, operatorOf, spelling, usesIn } from '../syntax/nodes.js';

export const localBound: Fix = {
  name: 'local-bound',
  causes: [...memoryCauses, 'early-exit'],
  alsoWhen: isReasonVague,
  make: ({ parsed }) => parsed && edit(parsed),
};

function edit(parsed: ParsedLoop): Remedy | undefined {
  const { loop, draft, counter, varying, workSharing, toolchain } = parsed;
  const condition = field(loop, 'condition');
  const sides = [field(condition, 'left'), field(condition, 'right')];
  const bound = sides.find((side) => side?.text !== counter?.name);
  const isTest = /^(?:[<>]=?|!=)$/.test(operatorOf(condition));
  // OpenMP reads the bound of its own loop once already.
  if (!counter || !bound || !isTest || workSharing) return undefined;
  if (!sides.some((side) => side?.text === counter.name)) return undefined;
  if (usesIn(bound).some(({ text }) => varying.has(text)) || !isInMemory(bound, parsed))
    return undefined;

  let name = `${counter.name}_end`;
  while (new RegExp(`\\b${name}\\b`).test(draft.text)) name += '_';
  const value = draft.text.slice(bound.startIndex, bound.endIndex);
  const edits: Edit[] = [{ start: bound.startIndex, end: bound.endIndex, text: name }];
  const initializer = field(loop, 'initializer');
  const declaration = declarationOf(counter.name, bound);
  const type = declaration?.shape === 'plain' ? field(declaration.holder, 'type')?.text : undefined;
  const { row, column } = loop.startPosition;
  const standsAlone =
    loop.parent?.type === 'compound_statement' &&
    draft.indentOf(row).length === column &&
    directivesOf(loop, draft).length === 0;
  const isCpp = toolchain.language === 'c++';
  if (type && initializer?.type === 'declaration' && !(isCpp && standsAlone)) {
    edits.push(insertion(initializer.endIndex - 1, `, ${name} = ${value}`));
  } else if (standsAlone && (isCpp || type)) {
    const line = `${draft.indentOf(row)}const ${isCpp ? 'auto' : type} ${name} = ${value};`;
    edits.push(insertion(draft.startOf(row), line + draft.newline));
  } else return undefined;
  const fits = isCpp && standsAlone ? '' : `, and fits in \`${type}\``;
  return {
    title: `Copy the bound \`${spelling(bound)}\` to a local`,
    promise: `\`${spelling(bound)}\` does not change while the loop runs${fits}. Otherwise the loop stops at the wrong place.`,
    promises: [{ kind: 'unchanged', values: [spelling(bound)] }],
    files: draft.with(edits),
  };
}

/** Whether a store in the loop could change the expression, for all that the compiler knows. */
function isInMemory(bound: Node, { loop, draft, toolchain }: ParsedLoop): boolean {
  const reads = [
    'field_expression',
    'subscript_expression',
    'pointer_expression',
    'call_expression',
  ];
  if (nodesIn(bound, ...reads).length > 0) return true;
  const region = toolchain.hasOpenMP ? regionOf(loop, draft) : undefined;
  return usesIn(bound).some((use) => {
    const declaration = declarationOf(use.text, use);
    if (!declaration) return !/^[A-Z\d_]+$/.test(use.text);
    const { scope, shape, name } = declaration;
    return scope === 'global' || shape === 'reference' || (region && !contains(region.node, name));
  });
}
