import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import type { Toolchain } from '../toolchain.js';
import { declarationOf, declaredBy } from './declarations.js';
import { workSharingOf, type Directive } from './directives.js';
import type { Draft } from './draft.js';
import { contains, field, nodesIn, operatorOf, writesIn, type Write } from './nodes.js';

/** A loop to be fixed. It holds nodes, so it lives no longer than its syntax tree. */
export interface ParsedLoop {
  draft: Draft;
  toolchain: Toolchain;
  loop: Node;
  body: Node;
  workSharing: Directive | undefined;
  /** The variable that the header steps, and by how much if that is a number. */
  counter: { name: string; step: number | undefined } | undefined;
  /** In the body. */
  writes: Write[];
  /** The variables that may differ between iterations. */
  varying: Set<string>;
}

export function parsedLoopOf(
  loop: Node,
  draft: Draft,
  toolchain: Toolchain,
): ParsedLoop | undefined {
  const body = field(loop, 'body');
  if (!body) return undefined;
  const declared = [loop, ...nodesIn(loop, 'declaration')]
    .flatMap((holder) => declaredBy(holder, 'local'))
    .map(({ name }) => name);
  const written = writesIn(loop).map(({ target }) => target);
  return {
    draft,
    toolchain,
    loop,
    body,
    workSharing: workSharingOf(loop, draft),
    counter: counterOf(loop),
    writes: writesIn(body),
    varying: new Set([...declared, ...written].map(({ text }) => text)),
  };
}

function counterOf(loop: Node): ParsedLoop['counter'] {
  const [update, ...others] = writesIn(field(loop, 'update'));
  if (update?.target.type !== 'identifier' || others.length > 0) return undefined;
  const operator = operatorOf(update.node);
  const step = /^[+-]=$/.test(operator) ? Number(field(update.node, 'right')?.text) : NaN;
  const size = /^(?:\+\+|--)$/.test(operator) ? 1 : step;
  return { name: update.target.text, step: Number.isInteger(size) ? size : undefined };
}

/** The names of the uses whose variables are not declared within `scope`. */
export function namesFromOutside(uses: readonly Node[], scope: Node): string[] {
  const isOutside = (use: Node): boolean => {
    const declaration = declarationOf(use.text, use);
    return !declaration || !contains(scope, declaration.name);
  };
  return unique(uses.filter(isOutside).map(({ text }) => text));
}
