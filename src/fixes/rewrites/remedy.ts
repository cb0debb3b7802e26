// What the fixes that rewrite a loop have in common: each needs a proof, and names what that assumes.
import type { Node } from '@vscode/tree-sitter-wasm';
import { unique } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isSize } from '../dependences/paths.js';
import { proofOf, type Proof } from '../dependences/proof.js';
import { noPromise, type Fix, type Promised, type Remedy } from '../model.js';
import { directivesOf, workSharingOf } from '../syntax/directives.js';
import type { Edit } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { spelling } from '../syntax/nodes.js';

export interface Rewrite extends Pick<Remedy, 'title' | 'standIns'> {
  edits: Edit[];
  /** Why it may not pay. It follows the promise. */
  caveat?: string;
}

/** A fix for a loop with no other inside. The source tells whether it applies, not the compiler's reason. */
export function rewriting(
  name: string,
  rewrite: (parsed: ParsedLoop, proof: Proof) => Rewrite | undefined,
): Fix {
  return {
    name,
    causes: [],
    alsoWhen: () => true,
    make: ({ parsed }) => {
      const proof = parsed && !isDirected(parsed.loop, parsed) ? proofOf(parsed) : undefined;
      if (!parsed || proof?.levels.length !== 1) return undefined;
      const made = rewrite(parsed, proof);
      return made && remedyOf(made, parsed, proof);
    },
  };
}

/** A pragma was written for the loop as it is, and an `#if` may hide one. */
export function isDirected(loop: Node, { draft }: ParsedLoop): boolean {
  return directivesOf(loop, draft).length > 0 || workSharingOf(loop, draft) !== undefined;
}

export function remedyOf(
  { edits, caveat, ...rest }: Rewrite,
  { draft }: ParsedLoop,
  proof: Proof,
): Remedy {
  const { promise, promises } = promiseOf(proof);
  return {
    ...rest,
    files: draft.with(edits),
    promise: caveat ? `${promise} ${caveat}` : promise,
    promises,
  };
}

function promiseOf({ assumptions, accesses, levels }: Proof): Pick<Remedy, 'promise' | 'promises'> {
  const { apart, rows, unseen } = assumptions;
  const assumed = accesses.filter(({ name }) => [...apart, ...rows, ...unseen].includes(name));
  if (assumed.length === 0) return { promise: noPromise, promises: [] };
  const arrays = assumed.filter((access) => access.shape !== '' && !isSize(access));
  const isRead = (name: string): boolean => !accesses.some((a) => a.name === name && a.isWrite);
  const scalars = assumed.filter((access) => !arrays.includes(access) && isRead(access.name));
  const values = unique(scalars.map(({ node }) => spelling(node)));
  const others = unique(assumed.filter((a) => !scalars.includes(a)).map(({ name }) => name));
  const sentences = [
    others.length > 1 &&
      `What the loop writes through one of ${codeList(others)}, it reaches through no other.`,
    others.length === 1 &&
      `What the loop writes through ${codeList(others)}, it reaches in no other way.`,
    rows.length > 0 && `The rows of ${codeList(rows)} do not overlap.`,
    values.length > 0 && `The loop does not change ${codeList(values)}.`,
    'Otherwise the results are wrong, with no warning.',
  ];
  const pointers = unique(arrays.map(({ name }) => name));
  const promises: Promised[] = [];
  if (others.length > 0)
    promises.push({ kind: 'no-overlap', pointers, ...(levels.length > 1 && { loopsAround: 1 }) });
  if (values.length > 0) promises.push({ kind: 'unchanged', values });
  return { promise: sentences.filter(Boolean).join(' '), promises };
}
