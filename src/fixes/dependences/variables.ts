// What a function shows about its variables: their types, and where their values are set and used.
import type { Node } from '@vscode/tree-sitter-wasm';
import { getOrAdd } from '../../support/collections.js';
import { declarationOf, declaredBy, type Declaration } from '../syntax/declarations.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { childrenOf, contains, enclosing, field, nodesIn, operatorOf } from '../syntax/nodes.js';
import { withoutParentheses, writesIn } from '../syntax/nodes.js';
import { Macros } from './macros.js';

export type Sign = 'signed' | 'unsigned';

const signedTypes =
  /^(?:(?:signed|int|long)\b\s*)+$|^(?:std::)?(?:ptrdiff_t|ssize_t|intptr_t|int(?:32|64)_t)$/;
const unsignedTypes =
  /^(?=.*unsigned)(?:(?:unsigned|int|long)\b\s*)+$|^(?:std::)?(?:size_t|uint(?:32|64)_t)$/;

export const isLoop = ({ type }: Node): boolean =>
  /^(?:for|while|do)_(?:statement|range_loop)$/.test(type);

export const hasWord = ({ holder }: Declaration, word: RegExp): boolean =>
  childrenOf(holder).some(({ type, text }) => /qualifier|specifier/.test(type) && word.test(text));

/** What each subscript of a variable goes through, the first one first. */
export function layersOf({ name, holder }: Declaration): ('array' | 'pointer' | 'reference')[] {
  return enclosing(name)
    .filter((outer) => contains(holder, outer))
    .flatMap(
      ({ type }) =>
        (['array', 'pointer', 'reference'] as const).find((k) => type === `${k}_declarator`) ?? [],
    );
}

export function initializerOf({ name, holder }: Declaration): Node | undefined {
  const declarator = enclosing(name).find(({ type }) => type === 'init_declarator');
  return declarator && contains(holder, declarator) ? field(declarator, 'value') : undefined;
}

/** The grammar reads `double (*rows)[n] = p` as an assignment. This gives the declared name. */
const rowPointerIn = ({ text }: Node): string | undefined =>
  /^\w+\s*\(\s*\*\s*(?:\w+\s+)*(\w+)\s*\)\s*\[/.exec(text)?.[1];

export class Variables {
  readonly macros: Macros;
  /** The outermost function around the loop. */
  readonly host: Node;
  private readonly isCpp: boolean;
  private readonly isMethod: boolean;
  /** Names that the function declares in ways that `declarationOf` does not follow. */
  private readonly doubtful: Set<string>;
  private readonly declarations = new Map<number, Declaration | undefined>();

  constructor({ loop, draft, toolchain }: ParsedLoop) {
    const outer = enclosing(loop);
    this.macros = new Macros(draft, toolchain.flags);
    this.host =
      outer.findLast(({ type }) => type === 'function_definition') ?? outer.at(-1) ?? loop;
    const unusual = nodesIn(
      this.host,
      'structured_binding_declarator',
      'lambda_capture_initializer',
      'using_declaration',
    );
    const inConditions = nodesIn(this.host, 'condition_clause').flatMap((clause) =>
      nodesIn(clause, 'declaration'),
    );
    this.doubtful = new Set([
      ...unusual.flatMap((node) => nodesIn(node, 'identifier')).map(({ text }) => text),
      ...inConditions.flatMap((holder) => declaredBy(holder, 'local')).map(({ name }) => name.text),
      ...writesIn(this.host).flatMap(({ target }) => rowPointerIn(target) ?? []),
    ]);
    this.isCpp = toolchain.language === 'c++';
    this.isMethod =
      outer.some(({ type }) => type === 'field_declaration_list') ||
      /^[^(]*::/.test(field(this.host, 'declarator')?.text ?? '');
  }

  /** Undefined also where a member may hide it, or `#if` chooses between two declarations. */
  declarationOf(use: Node): Declaration | undefined {
    return getOrAdd(this.declarations, use.id, () => {
      const found =
        use.type === 'identifier' && !this.macros.has(use.text)
          ? declarationOf(use.text, use)
          : undefined;
      if (!found || this.doubtful.has(use.text) || (found.scope === 'global' && this.isMethod))
        return undefined;
      const rivals = childrenOf(found.holder.parent ?? undefined)
        .filter(({ type, text }) => type === 'declaration' && text.includes(use.text))
        .flatMap((holder) => declaredBy(holder, found.scope))
        .filter(({ name }) => name.text === use.text);
      const isDisputed = rivals.some(
        (rival) => rival.shape !== found.shape || typeOf(rival) !== typeOf(found),
      );
      return isDisputed ? undefined : found;
    });
  }

  /** Undefined for a type that is not an integer, is narrower than `int`, or is not known. */
  signOfType(type: string): Sign | undefined {
    const meanings = this.macros.meaningsOf(type);
    if (meanings.every((each) => signedTypes.test(each))) return 'signed';
    return meanings.every((each) => unsignedTypes.test(each)) ? 'unsigned' : undefined;
  }

  signOf(declaration: Declaration | undefined): Sign | undefined {
    return declaration?.shape === 'plain' ? this.signOfType(typeOf(declaration)) : undefined;
  }

  /** Whether each read and write of it is an effect of its own. */
  isVolatile(declaration: Declaration): boolean {
    const types = [declaration.holder.text, ...this.macros.meaningsOf(typeOf(declaration))];
    return types.some((text) => /\b(?:volatile|_Atomic|atomic\w*)\b/.test(text));
  }

  usesOf(declaration: Declaration): Node[] {
    const { name } = declaration;
    return nodesIn(this.host, 'identifier').filter(
      (use) =>
        use.text === name.text && !use.equals(name) && this.declarationOf(use)?.name.equals(name),
    );
  }

  /** Whether code other than its own uses may read or change it. */
  escapes(declaration: Declaration): boolean {
    const { scope, shape } = declaration;
    if (scope === 'global' || shape === 'reference' || hasWord(declaration, /static|extern/))
      return true;
    return this.usesOf(declaration).some((use) => {
      const outer = enclosing(use).find(({ type }) => type !== 'parenthesized_expression');
      const isBound = field(outer, 'declarator')?.type === 'reference_declarator';
      return isBound || (outer?.type === 'pointer_expression' && operatorOf(outer) === '&');
    });
  }

  /** Whether it has its first value for as long as it lives. */
  isFixed(declaration: Declaration): boolean {
    if (declaration.shape === 'array' && declaration.scope !== 'parameter') return true;
    if (declaration.shape === 'plain' && hasWord(declaration, /^const(?:expr)?$/)) return true;
    if (this.escapes(declaration)) return false;
    const targets = writesIn(this.host).map(({ target }) => target);
    // C++ passes by reference without a sign, and a macro may assign to its argument.
    const mayBeSet = ({ parent }: Node): boolean =>
      parent?.type === 'argument_list'
        ? this.isCpp || this.macros.has(field(parent.parent, 'function')?.text ?? '')
        : operatorOf(parent ?? undefined) === '>>' && this.isCpp;
    return !this.usesOf(declaration).some(
      (use) => mayBeSet(use) || targets.some((target) => target.equals(use)),
    );
  }

  /** Whether nothing reads the value that a loop leaves in a variable, that loop's next run included. */
  isDeadAfter(declaration: Declaration | undefined, loop: Node): boolean {
    if (!declaration) return false;
    if (contains(loop, declaration.name)) return true;
    if (this.escapes(declaration) || nodesIn(this.host, 'labeled_statement').length > 0)
      return false;
    const { name } = declaration;
    const mention = new RegExp(`\\b${name.text}\\b`);
    const words = nodesIn(this.host, 'identifier').map(({ text }) => text);
    if (words.some((word) => this.macros.textsOf(word).some((text) => mention.test(text))))
      return false;
    const repeats = enclosing(loop).filter((outer) => isLoop(outer) && !contains(outer, name));
    const sets = (part: Node | undefined): boolean => {
      const node = part?.type === 'expression_statement' ? part.firstNamedChild : part;
      if (!node || node.type !== 'assignment_expression' || operatorOf(node) !== '=') return false;
      const isOurs = field(node, 'left')?.text === name.text;
      return isOurs && !mention.test(field(node, 'right')?.text ?? '');
    };
    // A value is fresh if an assignment always runs between the loop's end and the use.
    const isFresh = (use: Node): boolean =>
      [use, ...enclosing(use)].some((node) => {
        const { parent } = node;
        const isRerun = repeats.some((outer) => contains(node, outer));
        if (!parent || isRerun) return false;
        if (contains(node, loop) && !contains(loop, use)) return false;
        if (sets(node) || sets(field(node, 'initializer'))) return true;
        const before = childrenOf(parent).filter(({ endIndex }) => endIndex <= node.startIndex);
        const setter = parent.type === 'compound_statement' ? before.findLast(sets) : undefined;
        const isBetween = (each: Node): boolean =>
          each.startIndex > (setter?.startIndex ?? 0) && contains(each, loop);
        return setter !== undefined && !before.some(isBetween);
      });
    return this.usesOf(declaration).every((use) => {
      const isInLambda = enclosing(use).some(
        (outer) => outer.type === 'lambda_expression' && !contains(outer, name),
      );
      const isPast = use.startIndex < loop.endIndex && !repeats.some((each) => contains(each, use));
      return !isInLambda && (isPast || isFresh(use));
    });
  }

  /** What a function assigns to a variable, its first value included. */
  valuesOf(root: Node): Node[] {
    const declaration = this.declarationOf(root);
    const assigned = writesIn(this.host)
      .filter(({ target }) => (rowPointerIn(target) ?? target.text) === root.text)
      .map(({ node }) => field(node, 'right'));
    return [declaration && initializerOf(declaration), ...assigned].flatMap((value) =>
      value ? [withoutParentheses(value)] : [],
    );
  }
}

/** Without qualifiers, stars and brackets. */
export const typeOf = ({ holder }: Declaration): string =>
  field(holder, 'type')?.text.replace(/\s+/g, ' ') ?? '';
