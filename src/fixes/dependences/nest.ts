// A loop with those inside it, as levels and references that the dependence test can compare.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declarationOf } from '../syntax/declarations.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { contains, field, operatorOf, withoutParentheses } from '../syntax/nodes.js';
import { counterName, isAffine, type Level, type Reference } from './affine.js';
import { Effects, type Effect } from './effects.js';
import { headerOf, type Header } from './header.js';
import { isPartOf, pathOf, type Path } from './paths.js';
import {
  constant,
  dividedBy,
  numberOf,
  plus,
  scaled,
  sum,
  variable,
  type Polynomial,
} from './polynomial.js';
import { Values, type Constants } from './values.js';
import { layersOf, Variables } from './variables.js';

export interface LoopLevel extends Level {
  loop: Node;
  header: Header | undefined;
}

export interface Access extends Effect, Reference {
  levels: readonly LoopLevel[];
  /** Its place among the nest's accesses, which are in the order of one iteration. */
  order: number;
  /** Its variable is declared in the nest, and so is a new one in each iteration. */
  isLocal: boolean;
}

export interface Nest {
  /** The outermost first. */
  levels: LoopLevel[];
  /** Without the reads of counters. */
  accesses: Access[];
  /** False if the nest does anything that its levels and accesses do not tell. */
  isComplete: boolean;
  values: Values;
  variables: Variables;
}

/** Whether an access moves by more than a few elements when a loop's counter grows by 1. */
export const jumps = ({ subscripts, isLocal }: Access, { counter }: Level): boolean =>
  !isLocal &&
  subscripts.some((subscript, dimension) => {
    const stride = subscript && numberOf(dividedBy(subscript, counter).quotient);
    const most = dimension === subscripts.length - 1 ? 4 : 0;
    return stride === undefined || Math.abs(stride) > most;
  });

/** `loop` is the parsed loop, or one around it. */
export function nestOf(parsed: ParsedLoop, loop: Node, constants: Constants): Nest {
  const variables = new Variables(parsed);
  const effects = new Effects(loop, variables);
  const values = new Values(loop, effects, variables, constants);
  const levels = effects.loops.map((each, number) => levelOf(each, number, values));
  const counters = levels.flatMap(({ header }) => header?.counter ?? []);
  const isCounterOf = (effect: Effect): boolean =>
    effect.loops.some((each) => headerOf(each)?.counter.text === effect.name);
  const written = effects.all.filter(({ isWrite }) => isWrite);

  const accesses = effects.all
    .filter((effect) => !isCounterOf(effect))
    .map((effect, order): Access => {
      const own = levels.filter((level) => effect.loops.includes(level.loop));
      const declared = variables.declarationOf(effect.root)?.name;
      const isLocal = declared !== undefined && contains(loop, declared);
      const isMoved = written.some((each) => each.shape === '' && isPartOf(effect.name, each.name));
      const { path, offset } = withoutAlias(effect, values, variables);
      const given = effect.indices.map((index, dimension) => {
        const value = index === 0 ? constant(0) : values.of(index);
        return isMoved ? undefined : value && (dimension === 0 ? sum(value, offset) : value);
      });
      const lifetime = own
        .filter((level) => isLocal && contains(level.loop, declared))
        .map(({ counter }) => variable(counter));
      const { name, root } = path;
      const subscripts = [...lifetime, ...given];
      return { ...effect, name, root, levels: own, subscripts, order, isLocal };
    });

  const isUnderstood = ({ root, name, shape, isLocal, isInHeader }: Access): boolean => {
    const declaration = variables.declarationOf(root);
    if (declaration && variables.isVolatile(declaration)) return false;
    if (isInHeader && written.some((each) => each.name === name)) return false;
    if (counters.some(({ text }) => text === root.text)) return false;
    if (variables.macros.has(name) && !values.of(root)) return false;
    if (!isLocal) return true;
    // A local that hides another variable would take its uses if statements moved.
    const hides = accesses.some((other) => other.root.text === root.text && !other.isLocal);
    return !hides && shape === '' && !name.includes('->');
  };
  const isCounted = ({ loop: each, header }: LoopLevel): boolean => {
    const declaration = header && variables.declarationOf(header.counter);
    const isReused = written.some(({ name }) => name === header?.counter.text);
    const isNested = levels.some(
      (other) =>
        other.loop !== each &&
        contains(each, other.loop) &&
        other.header?.counter.text === header?.counter.text,
    );
    if (!declaration || isReused || isNested || variables.escapes(declaration)) return false;
    return variables.signOf(declaration) !== undefined && values.stepOf(each) !== undefined;
  };
  const isComplete = effects.isComplete && levels.every(isCounted) && accesses.every(isUnderstood);
  return { levels, accesses, isComplete, values, variables };
}

function levelOf(loop: Node, number: number, values: Values): LoopLevel {
  const [header, step] = [headerOf(loop), values.stepOf(loop)];
  const counter = counterName(number);
  // The counter of a loop that is not counted stands for the number of its iteration.
  if (!header || step === undefined) return { loop, header, counter, step: 1 };
  const boundOf = (node: Node | undefined): Polynomial | undefined => {
    const value = node && values.of(node);
    return value && isAffine(value) && !value.has(counter) ? value : undefined;
  };
  const { start, end, sign } = header;
  const bound = boundOf(end?.bound);
  const last = bound && plus(bound, end?.isInclusive ? 0 : -sign);
  const first = boundOf(start) ?? (number === 0 ? variable('the first value') : undefined);
  return { loop, header, counter, step, first, last };
}

/** After `float *p = a + 1`, `p[i]` is `a[i + 1]`. */
function withoutAlias(
  given: Path,
  values: Values,
  variables: Variables,
): { path: Path; offset: Polynomial } {
  const unchanged = { path: given, offset: constant(0) };
  const declaration = variables.declarationOf(given.root);
  if (given.shape !== '[]' || given.name !== given.root.text || declaration?.shape !== 'pointer')
    return unchanged;
  const value = values.fixedValueOf(declaration);
  const { base, index, sign } = value ? addressOf(withoutParentheses(value)) : {};
  const path = base?.type === 'identifier' ? pathOf(base) : undefined;
  const target = base && declarationOf(base.text, base);
  const shift = index ? values.of(index) : constant(0);
  if (!path || !shift || !target || layersOf(target).length !== 1) return unchanged;
  if (target.name.startIndex >= declaration.name.startIndex) return unchanged;
  const further = withoutAlias({ ...path, shape: '[]' }, values, variables);
  return { path: further.path, offset: sum(further.offset, scaled(shift, sign ?? 1)) };
}

function addressOf(value: Node): {
  base?: Node | undefined;
  index?: Node | undefined;
  sign?: number;
} {
  const operator = operatorOf(value);
  if (value.type === 'binary_expression' && /^[+-]$/.test(operator))
    return {
      base: field(value, 'left'),
      index: field(value, 'right'),
      sign: Number(`${operator}1`),
    };
  if (value.type !== 'pointer_expression' || operator !== '&') return { base: value };
  const path = pathOf(field(value, 'argument') ?? value);
  const isElement = path?.shape === '[]' && path.name === path.root.text;
  return isElement ? { base: path.root, index: path.indices[0] || undefined } : {};
}
