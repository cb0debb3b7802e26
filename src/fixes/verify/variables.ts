// What the runtime must be told about the variables that a C or C++ loop takes from outside.
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import { declarationOf, type Declaration } from '../syntax/declarations.js';
import { listedIn, regionOf } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { contains, enclosing, operatorOf, usesIn } from '../syntax/nodes.js';
import { scalarRoles } from '../syntax/scalars.js';
import { wrapping, type Piece } from './model.js';

/**
 * `calls` name the variables that each iteration has of its own, and the function's arrays, which
 * the runtime would otherwise take for the body's. Clang reports no access that it can trace to a
 * local array, so the calls also hand on the pointers' addresses, and `pieces` hide the arrays.
 */
export function variablesOf(site: number, parsed: ParsedLoop): { calls: string; pieces: Piece[] } {
  const { loop, body, draft, counter, workSharing, varying } = parsed;
  const owner = enclosing(loop).find(({ type }) =>
    /^(?:function_definition|lambda_expression)$/.test(type),
  );
  const outerLocalOf = (use: Node): Declaration | undefined => {
    const declaration = declarationOf(use.text, use);
    const isVisible = declaration?.name.equals(declarationOf(use.text, loop)?.name ?? loop);
    return declaration && owner && isVisible && contains(owner, declaration.name)
      ? declaration
      : undefined;
  };
  const isObject = (use: Node): boolean => {
    const { shape, scope } = outerLocalOf(use) ?? {};
    const { parent } = use;
    const isReached =
      parent?.firstNamedChild?.equals(use) === true &&
      (parent.type === 'subscript_expression' || /^[.&]$/.test(operatorOf(parent))) &&
      parent.type !== 'binary_expression';
    return (shape === 'array' && scope === 'local') || (shape === 'plain' && isReached);
  };
  const uses = usesIn(body).filter(
    ({ parent }) => !/^(?:qualified_identifier|lambda_capture_specifier)$/.test(parent?.type ?? ''),
  );
  const used = uses.map(({ text }) => text);
  const pointers = uses
    .filter((use) => outerLocalOf(use)?.shape === 'pointer')
    .map(({ text }) => text);
  const listed = workSharing ? listedIn(workSharing, '(?:last)?private|reduction|linear') : [];
  const own = unique([
    ...(counter ? [counter.name] : []),
    ...scalarRoles(parsed).flatMap(({ name, kind }) => (kind === 'carried' ? [] : name)),
    ...listed.filter((name) => used.includes(name)),
    ...pointers.filter((name) => varying.has(name)),
  ]);
  // A parallel region may be closed to the variables that it does not use.
  const objects = (regionOf(loop, draft) ? uses : usesIn(owner))
    .filter(isObject)
    .map(({ text }) => text);
  const callFor = (name: string): string =>
    `faros_variable(${site}, &${name}, sizeof ${name}, ${Number(own.includes(name))}); `;
  const isHidden = (use: Node): boolean =>
    isObject(use) || outerLocalOf(use)?.shape === 'reference';
  return {
    calls: unique([...own, ...objects, ...pointers])
      .map(callFor)
      .join(''),
    pieces: uses
      .filter(isHidden)
      .flatMap(({ text, startIndex, endIndex }) =>
        wrapping(startIndex, endIndex, 4095, `(*(__typeof__(&${text}))faros_same(&`, '))'),
      ),
  };
}
