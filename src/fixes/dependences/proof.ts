// All the dependences of a loop that is understood in full. A rewrite that keeps them is right.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { ParsedLoop } from '../syntax/loop.js';
import { dependencesBetween, isCarried, isOnScalar, pairsIn, type Dependence } from './graph.js';
import { nestOf, type Nest } from './nest.js';
import { assumptionsOf, type Assumptions } from './overlap.js';

export interface Proof extends Nest {
  /** The proven ones, and those that could not be refuted. */
  dependences: Dependence[];
  assumptions: Assumptions;
}

/** The pairs grow with the square of a body's length, and a user is waiting. */
const mostPairs = 4000;

const proofs = new WeakMap<ParsedLoop, Map<number, Proof | undefined>>();

/** `loop` is the parsed loop, or one around it. */
export function proofOf(parsed: ParsedLoop, loop: Node = parsed.loop): Proof | undefined {
  const known = proofs.get(parsed) ?? new Map<number, Proof | undefined>();
  proofs.set(parsed, known);
  if (!known.has(loop.id)) known.set(loop.id, prove(parsed, loop));
  return known.get(loop.id);
}

function prove(parsed: ParsedLoop, loop: Node): Proof | undefined {
  const kinds = parsed.draft.kinds.slice(loop.startPosition.row, loop.endPosition.row + 1);
  if (kinds.some((kind) => kind !== 'code' && kind !== 'blank')) return undefined;
  const nest = nestOf(parsed, loop, 'signs');
  const assumptions = nest.isComplete ? assumptionsOf(nest) : undefined;
  const pairs = pairsIn(nest);
  if (!assumptions || pairs.length > mostPairs) return undefined;
  const dependences = pairs.flatMap(([source, sink]) => dependencesBetween(source, sink, nest));
  return { ...nest, dependences, assumptions };
}

/** Whether the source alone proves that no iteration touches an array element that another writes. */
export function isIndependenceProven(parsed: ParsedLoop): boolean {
  const proof = proofOf(parsed);
  if (!proof) return false;
  const { dependences, assumptions, variables } = proof;
  const { apart, rows, unseen } = assumptions;
  const isInRegister = (dependence: Dependence): boolean => {
    const declaration = variables.declarationOf(dependence.source.root);
    return (
      isOnScalar(dependence) && declaration?.shape === 'plain' && !variables.escapes(declaration)
    );
  };
  return (
    [...apart, ...rows, ...unseen].length === 0 && dependences.filter(isCarried).every(isInRegister)
  );
}
