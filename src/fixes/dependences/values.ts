// The integer expressions of a nest, as polynomials in its counters and in what it leaves unchanged.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declarationOf, type Declaration } from '../syntax/declarations.js';
import { contains, field, nodesIn, operatorOf, spelling } from '../syntax/nodes.js';
import { usesIn, withoutParentheses } from '../syntax/nodes.js';
import { counterName, isCounter } from './affine.js';
import type { Effects } from './effects.js';
import { headerOf } from './header.js';
import { isPartOf, isSize, pathOf } from './paths.js';
import { codeOf, constant, minus, namesIn, numberOf, plus, product } from './polynomial.js';
import { scaled, sum, variable, type Polynomial } from './polynomial.js';
import { initializerOf, typeOf, type Sign, type Variables } from './variables.js';

/**
 * What a named constant stands for. A dependence is shown with the `values` that it has now. A rewrite
 * knows its `signs` alone, so that it stays right when someone changes a size.
 */
export type Constants = 'values' | 'signs';

const mostDepth = 24;

export class Values {
  /** What is known of the names in the polynomials given so far. Each is at least 0. */
  readonly facts: Polynomial[] = [];
  /** Of those names, the ones that can be evaluated anywhere in the nest, and whose type is known. */
  readonly signs = new Map<string, Sign>();

  constructor(
    private readonly loop: Node,
    private readonly effects: Effects,
    private readonly variables: Variables,
    private readonly constants: Constants,
  ) {}

  /** Undefined if it differs between iterations in a way that we cannot follow. */
  of(expression: Node, depth = 0): Polynomial | undefined {
    const node = withoutParentheses(expression);
    const inner = (name: string): Polynomial | undefined => {
      const part = field(node, name);
      return part && this.of(part, depth + 1);
    };
    if (depth > mostDepth) return undefined;
    switch (node.type) {
      case 'number_literal': {
        const digits = /^(-?(?:0|[1-9]\d{0,11}))[ul]*$/i.exec(node.text)?.[1];
        return digits === undefined ? undefined : constant(Number(digits));
      }
      case 'identifier':
        return this.ofName(node, depth);
      case 'cast_expression':
        return this.variables.signOfType(field(node, 'type')?.text ?? '') && inner('value');
      case 'unary_expression': {
        const value = operatorOf(node) === '-' ? inner('argument') : undefined;
        return value && scaled(value, -1);
      }
      case 'binary_expression': {
        const [left, right] = [inner('left'), inner('right')];
        if (!left || !right) return undefined;
        if (operatorOf(node) === '+') return sum(left, right);
        if (operatorOf(node) === '-') return minus(left, right);
        if (operatorOf(node) === '*') return product(left, right);
        const divisor = operatorOf(node) === '/' ? numberOf(right) : undefined;
        if (divisor !== undefined && divisor > 0) return this.quotient(left, divisor);
        return [left, right].flatMap(namesIn).some(isCounter)
          ? undefined
          : variable(`(${spelling(node)})`);
      }
      default:
        return this.ofMemory(node, depth);
    }
  }

  /** Rounded towards 0, as C does it. */
  quotient(dividend: Polynomial, divisor: number): Polynomial | undefined {
    const [number, names] = [numberOf(dividend), namesIn(dividend)];
    if (number !== undefined) return constant(Math.trunc(number / divisor));
    if (names.some(isCounter)) return undefined;
    const code = codeOf(dividend);
    const name = `${/^\w+$/.test(code) ? code : `(${code})`} / ${divisor}`;
    const remainder = sum(dividend, variable(name), -divisor);
    const signs = names.map((each) => this.signs.get(each));
    const isWhole = [...dividend.values()].every((value) => value > 0);
    if (signs.every((sign) => sign === 'signed')) this.signs.set(name, 'signed');
    else if (signs.every((sign) => sign === 'unsigned') && isWhole)
      this.signs.set(name, 'unsigned');
    // An unsigned dividend may have wrapped, and then nothing is known of the quotient.
    if (this.signs.has(name) || isWhole || this.constants === 'values')
      this.know(plus(remainder, divisor - 1), plus(scaled(remainder, -1), divisor - 1));
    return variable(name);
  }

  /** The step of a loop, if it is a number. */
  stepOf(loop: Node): number | undefined {
    const header = headerOf(loop);
    const size = header?.stride ? numberOf(this.of(header.stride, mostDepth / 2)) : 1;
    return header && size !== undefined && size > 0 ? header.sign * size : undefined;
  }

  private know(...facts: Polynomial[]): void {
    const known = new Set(this.facts.map(codeOf));
    this.facts.push(...facts.filter((fact) => !known.has(codeOf(fact))));
  }

  private ofName(use: Node, depth: number): Polynomial | undefined {
    const name = use.text;
    if (this.variables.macros.has(name)) return this.ofMacro(name);
    const declaration = this.variables.declarationOf(use);
    const own = this.effects.loops.findLastIndex(
      (loop) => contains(loop, use) && headerOf(loop)?.counter.text === name,
    );
    const counted = this.effects.loops[own];
    const isInner = declaration && contains(field(counted, 'body') ?? use, declaration.name);
    if (counted && !isInner) {
      const isInStride = contains(field(counted, 'update') ?? counted, use);
      return isInStride || !this.stepOf(counted) ? undefined : variable(counterName(own));
    }
    const sign = this.variables.signOf(declaration);
    if (this.isWritten(name) || (declaration && contains(this.loop, declaration.name))) {
      const value = declaration && sign && this.definitionOf(use, declaration);
      return value ? this.of(value, depth + 1) : undefined;
    }
    const types = declaration ? this.variables.macros.meaningsOf(typeOf(declaration)) : [];
    if (types.some((type) => /\b(?:float|double)\b/.test(type))) return undefined;
    const value = declaration && sign && this.fixedValueOf(declaration);
    const fixed = value && this.of(value, depth + 1);
    if (fixed && this.constants === 'values') return fixed;
    if (sign) this.signs.set(name, sign);
    if (sign === 'unsigned') this.know(variable(name));
    // The name is kept, so that a rewrite spells it as the source does.
    if (fixed && sign === 'signed')
      this.know(minus(variable(name), fixed), minus(fixed, variable(name)));
    return variable(name);
  }

  private ofMacro(name: string): Polynomial | undefined {
    const { macros } = this.variables;
    if (macros.textsOf(name).some((text) => text.includes('.'))) return undefined;
    const isStill = macros.namesBehind(name)?.every((each) => !this.isWritten(each));
    if (!macros.isConstant(name)) return isStill ? variable(name) : undefined;
    const integers = macros.integersOf(name);
    if (!integers) return variable(name);
    const [least, most] = [Math.min(...integers), Math.max(...integers)];
    if (least === most && this.constants === 'values') return constant(least);
    this.signs.set(name, 'signed');
    if (least > 0) this.know(plus(variable(name), -1));
    return variable(name);
  }

  /** Such as `grid->n`, `v.size()` or `length[k]`. */
  private ofMemory(node: Node, depth: number): Polynomial | undefined {
    const path = pathOf(node);
    if (!path || (path.shape.includes('()') && !isSize(path))) return undefined;
    const declaration = this.variables.declarationOf(path.root);
    if (declaration && contains(this.loop, declaration.name)) return undefined;
    const isStill = (index: Node | 0): boolean => {
      const value = index === 0 ? constant(0) : this.of(index, depth + 1);
      return value !== undefined && !namesIn(value).some(isCounter);
    };
    const isChanged = this.effects.all.some(
      ({ isWrite, name, shape }) =>
        isWrite && isPartOf(path.name, name) && !(isSize(path) && shape !== ''),
    );
    if (isChanged || !path.indices.every(isStill)) return undefined;
    // A subscript that the loop sets may mean another element at each use.
    if (usesIn(node).some(({ text }) => text !== path.name && this.isWritten(text, true)))
      return undefined;
    return variable(spelling(node));
  }

  private isWritten(name: string, isScalar = false): boolean {
    const { all, loops } = this.effects;
    return (
      all.some((each) => each.isWrite && each.name === name && !(isScalar && each.shape)) ||
      loops.some((loop) =>
        [field(loop, 'initializer'), field(loop, 'update')].some((part) =>
          nodesIn(part, 'assignment_expression', 'update_expression').some(
            (node) => (field(node, 'left') ?? field(node, 'argument'))?.text === name,
          ),
        ),
      )
    );
  }

  /** The value of the nest's only assignment to a variable, if that always runs before the use. */
  private definitionOf(use: Node, declaration: Declaration): Node | undefined {
    const [only, ...others] = this.effects.all.filter(
      ({ isWrite, name }) => isWrite && name === use.text,
    );
    if (!only || others.length > 0) return undefined;
    const isDeclared = only.node.equals(declaration.name);
    const assignment = only.node.parent ?? undefined;
    const statement = isDeclared ? declaration.holder : assignment?.parent;
    const block = statement?.parent;
    if (!statement || block?.type !== 'compound_statement' || !contains(block, use))
      return undefined;
    if (isDeclared) return initializerOf(declaration);
    const isBefore =
      statement.type === 'expression_statement' && statement.endIndex <= use.startIndex;
    const canBeSkipped = nodesIn(block, 'labeled_statement', 'case_statement').length > 0;
    return isBefore && !canBeSkipped && operatorOf(assignment) === '='
      ? field(assignment, 'right')
      : undefined;
  }

  /** A first value that still holds in the loop, and would be the same if computed there. */
  fixedValueOf(declaration: Declaration): Node | undefined {
    const value = initializerOf(declaration);
    if (!value || !this.variables.isFixed(declaration)) return undefined;
    const reads = ['field_expression', 'call_expression', 'assignment_expression'];
    const isAddress = value.type === 'pointer_expression' && operatorOf(value) === '&';
    const lookups = nodesIn(value, 'subscript_expression', 'pointer_expression');
    if (nodesIn(value, ...reads).length > 0 || lookups.length > (isAddress ? 2 : 0))
      return undefined;
    const isSame = (use: Node): boolean => {
      const other = this.variables.declarationOf(use);
      if (!other) return this.variables.macros.isConstant(use.text);
      const atLoop = declarationOf(use.text, this.loop);
      return this.variables.isFixed(other) && atLoop?.name.equals(other.name) === true;
    };
    return usesIn(value).every(isSame) ? value : undefined;
  }
}
