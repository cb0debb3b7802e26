// Everything that a loop reads and writes, in the order in which one iteration does it.
import type { Node } from '@vscode/tree-sitter-wasm';
import { declaredBy } from '../syntax/declarations.js';
import { childrenOf, field, fields, operatorOf, withoutParentheses } from '../syntax/nodes.js';
import { writesIn } from '../syntax/nodes.js';
import { headerOf } from './header.js';
import { isSize, pathOf, type Path } from './paths.js';
import { hasWord, initializerOf, isLoop, typeOf, type Variables } from './variables.js';

export interface Effect extends Path {
  isWrite: boolean;
  /** It may be skipped in some iterations. */
  isConditional: boolean;
  /** It is in the header of a loop, which is then not among `loops`. */
  isInHeader: boolean;
  /** The outermost first. */
  loops: readonly Node[];
}

type Place = Pick<Effect, 'isConditional' | 'isInHeader' | 'loops'>;

const transparent =
  /^(?:compound_statement|else_clause|condition_clause|(?:binary|unary|parenthesized|comma)_expression|initializer_list)$/;

const inert = /^(?:number_literal|char_literal|true|false|null|sizeof_expression|comment)$/;

export class Effects {
  readonly all: Effect[] = [];
  readonly loops: Node[] = [];
  /** False if the loop also calls, jumps or does anything else that `all` does not tell. */
  isComplete: boolean;
  private readonly accessors: Set<string | undefined>;
  private hasJumped = false;

  constructor(
    loop: Node,
    private readonly variables: Variables,
  ) {
    this.isComplete = !loop.hasError;
    const written = writesIn(loop).flatMap(({ target }) => pathOf(target) ?? []);
    this.accessors = new Set(written.filter((p) => p.shape.includes('()')).map((p) => p.name));
    this.visit(loop, { isConditional: false, isInHeader: false, loops: [] });
  }

  private visit(node: Node | undefined, place: Place): void {
    if (!node || inert.test(node.type)) return;
    const guarded = { ...place, isConditional: true };
    const operator = operatorOf(node);
    if (isLoop(node)) return this.visitLoop(node, place);
    switch (node.type) {
      case 'expression_statement':
        // Any other statement is there for an effect that we cannot see, as `out << x` is.
        if (childrenOf(node).some(({ type }) => !/^(?:assignment|update)_expression$/.test(type)))
          this.isComplete = false;
        return this.visitAll(childrenOf(node), place);
      case 'if_statement':
      case 'conditional_expression':
        this.visit(field(node, 'condition'), place);
        return this.visitAll([field(node, 'consequence'), field(node, 'alternative')], guarded);
      case 'assignment_expression':
      case 'update_expression':
        this.visit(field(node, 'right'), place);
        return this.access(field(node, 'left') ?? field(node, 'argument'), place, {
          reads: operator !== '=',
          writes: true,
        });
      case 'declaration':
        return this.visitDeclaration(node, place);
      case 'cast_expression':
        return this.visit(field(node, 'value'), place);
      case 'call_expression':
        return this.visitCall(node, place);
    }
    if (operator === '&&' || operator === '||') {
      this.visit(field(node, 'left'), place);
      return this.visit(field(node, 'right'), guarded);
    }
    if (transparent.test(node.type)) return this.visitAll(childrenOf(node), place);
    if (pathOf(node)) return this.access(node, place, { reads: true, writes: false });
    this.isComplete = false;
    this.hasJumped ||= /^(?:goto|continue|break|return)_statement$/.test(node.type);
    // Taking an address reads nothing, and a lambda's body does not run where it stands.
    if (operator !== '&' && node.type !== 'lambda_expression')
      this.visitAll(childrenOf(node), guarded);
  }

  private visitAll(nodes: readonly (Node | undefined)[], place: Place): void {
    for (const node of nodes) this.visit(node, place);
  }

  private visitLoop(loop: Node, place: Place): void {
    const header = headerOf(loop);
    const inside = { ...place, loops: [...place.loops, loop] };
    this.loops.push(loop);
    if (header?.start && header.end) {
      const parts = [header.start, header.end.bound, header.stride];
      this.visitAll(parts, { ...place, isInHeader: true });
    } else {
      this.isComplete = false;
      this.visit(field(loop, 'condition'), inside);
    }
    this.visit(field(loop, 'body'), inside);
  }

  private visitDeclaration(holder: Node, place: Place): void {
    const declarations = declaredBy(holder, 'local');
    if (declarations.length !== fields(holder, 'declarator').length) this.isComplete = false;
    for (const declaration of declarations) {
      const { name, shape } = declaration;
      // `auto` may make a proxy, which reads its element only when it is used.
      const isValue = shape === 'plain' && !/^(?:auto|decltype)\b/.test(typeOf(declaration));
      if (!isValue || hasWord(declaration, /static|extern|thread/)) this.isComplete = false;
      this.visit(initializerOf(declaration), place);
      this.access(name, place, { reads: false, writes: true });
    }
  }

  private visitCall(call: Node, place: Place): void {
    const path = pathOf(call);
    if (path && (isSize(path) || this.accessors.has(path.name)))
      return this.access(call, place, { reads: true, writes: false });
    const callee = field(call, 'function');
    const name = callee ? withoutParentheses(callee).text : '';
    const { macros } = this.variables;
    const given = childrenOf(field(call, 'arguments'));
    const hasOnlyNumbers = given.every(({ type }) => type === 'number_literal');
    if (!macros.isPureCall(name, hasOnlyNumbers)) this.isComplete = false;
    // A macro may skip an argument.
    this.visitAll(given, { ...place, isConditional: place.isConditional || macros.has(name) });
  }

  private access(
    node: Node | undefined,
    place: Place,
    does: Record<'reads' | 'writes', boolean>,
  ): void {
    const path = node && pathOf(node);
    if (!path || (path.shape.includes('()') && !isSize(path))) this.isComplete = false;
    if (!path) return this.visitAll(childrenOf(node), place);
    const { macros } = this.variables;
    const isValue = path.shape === '' && !does.writes;
    const isTypeName = macros.isType(path.name) && !this.variables.declarationOf(path.root);
    if (isValue && (macros.isConstant(path.name) || isTypeName)) return;
    const words = `${path.name}${path.shape}`.match(/\w+/g) ?? [];
    const isBound = isValue && place.isInHeader && macros.namesBehind(path.name) !== undefined;
    if (!isBound && words.some((word) => macros.has(word))) this.isComplete = false;
    for (const index of path.indices) if (index) this.visit(index, place);
    const effect = { ...path, ...place, isConditional: place.isConditional || this.hasJumped };
    if (does.reads) this.all.push({ ...effect, isWrite: false });
    if (does.writes) this.all.push({ ...effect, isWrite: true });
  }
}
