// The vectorizer stops at its first obstacle, and so may never get to a dependence that the source
// shows. This finds those that can be proven. Finding none proves nothing.
import type { Node } from '@vscode/tree-sitter-wasm';
import { uniqueBy } from '../../support/collections.js';
import { plural } from '../../support/text.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { field, nodesIn, operatorOf, spelling } from '../syntax/nodes.js';
import { distanceBetween, meet } from './affine.js';
import { pairsIn } from './graph.js';
import { nestOf, type Access } from './nest.js';
import { pathOf } from './paths.js';
import { namesIn } from './polynomial.js';

const accessTypes = [
  'subscript_expression',
  'call_expression',
  'field_expression',
  'pointer_expression',
];

/** The variables that a loop reaches memory through. */
export const rootsIn = (loop: Node): Node[] =>
  nodesIn(loop, ...accessTypes)
    .flatMap((node) => pathOf(node)?.root ?? [])
    .filter(({ type }) => type === 'identifier');

/** A sentence that shows one iteration to use what another writes, if the source proves that. */
export function visibleDependence(parsed: ParsedLoop): string | undefined {
  const nest = nestOf(parsed, parsed.loop, 'values');
  const isInMemory = ({ shape, name, isLocal, levels }: Access): boolean =>
    levels.length > 0 && !isLocal && (shape !== '' || name.includes('->'));
  const accesses = uniqueBy(
    nest.accesses.filter(isInMemory),
    ({ node, isWrite, isConditional, levels }) =>
      `${node.text} ${isWrite} ${isConditional} ${levels.at(-1)?.counter}`,
  );
  // A value that flows between iterations says the most, and a write after a write the least.
  const rank = ([source, sink]: [Access, Access]): number =>
    (source.isWrite ? (sink.isWrite ? 4 : 0) : 2) +
    Number(source.isConditional || sink.isConditional);
  const pairs = pairsIn({ ...nest, accesses })
    .filter(([source, sink]) => source.shape === sink.shape && !isRebased(source, parsed))
    .sort((a, b) => rank(a) - rank(b));
  const provenFor = (lengths: 'all' | 'some'): [Access, Access] | undefined =>
    pairs.find(
      ([source, sink]) => meet(source, sink, ['<'], nest.values.facts, lengths) === 'proven',
    );
  const always = provenFor('all');
  if (always) return sentenceOf(...always);
  const sometimes = provenFor('some');
  return sometimes && `For some lengths of the loop, ${sentenceOf(...sometimes)}`;
}

/** In `p = p->next`, each iteration's `p->x` is another. */
const isRebased = ({ root }: Access, { varying }: ParsedLoop): boolean => varying.has(root.text);

function sentenceOf(source: Access, sink: Access): string {
  const [first, second] = [source, sink].map(({ node }) => `\`${spelling(node)}\``);
  const counter = source.levels[0]?.counter ?? '';
  const isStill = source.subscripts.every((each) => each && !namesIn(each).includes(counter));
  const isConditional = source.isConditional || sink.isConditional;
  if (isStill && first === second) {
    const verb = sink.isWrite ? 'write' : 'update';
    return `Every iteration ${isConditional ? `may ${verb}` : `${verb}s`} ${first}.`;
  }
  const distance = distanceBetween(source, sink);
  const when = distance ? `${plural(distance, 'iteration')} earlier` : 'in an earlier iteration';
  const [does, did] = [sink.isWrite ? 'overwrites' : 'reads', source.isWrite ? 'wrote' : 'read'];
  return `${second} ${does} what ${first} ${did} ${when}${isConditional ? ', if both run' : ''}.`;
}

/** The writes whose place is read from memory, such as `h[bin[i]]`: two iterations may share one. */
export function scatteredWrites({ body, writes }: ParsedLoop): string[] {
  const looksUp = (node: Node | undefined): boolean =>
    nodesIn(node, 'subscript_expression').length > 0;
  const lookedUp = [
    ...writes
      .filter(({ node }) => operatorOf(node) === '=' && looksUp(field(node, 'right')))
      .map(({ target }) => target.text),
    ...nodesIn(body, 'init_declarator')
      .filter((node) => looksUp(field(node, 'value')))
      .map((node) => field(node, 'declarator')?.text),
  ];
  const isLookedUp = (index: Node | 0): boolean =>
    index !== 0 &&
    (looksUp(index) || nodesIn(index, 'identifier').some(({ text }) => lookedUp.includes(text)));
  return writes
    .filter(({ target }) => pathOf(target)?.indices.some(isLookedUp))
    .map(({ target }) => spelling(target));
}
