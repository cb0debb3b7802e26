// Copies the members, globals, `data()` and `size()` that a loop reads to locals, which no store in
// the loop can change.
//
// Before:
//     for (size_t i = 0; i < px.size(); ++i) px[i] += by;
// After:
//     const auto px_size = px.size();
//     auto *const px_data = px.data();
//     for (size_t i = 0; i < px_size; ++i) px_data[i] += by;
import type { Node } from '@vscode/tree-sitter-wasm';
import { groupBy } from '../../support/collections.js';
import { codeList } from '../../support/prose.js';
import { isReasonVague, memoryCauses } from '../clues.js';
import type { Fix, Miss, Remedy } from '../model.js';
import { declarationOf } from '../syntax/declarations.js';
import { appended, constructOf, directivesOf } from '../syntax/directives.js';
import type { ParsedLoop } from '../syntax/loop.js';
import {
  childrenOf,
  contains,
  enclosing,
  field,
  nodesIn,
  operatorOf,
  spelling,
  writesIn,
} from '../syntax/nodes.js';
import { localNameFor, replacing, surround } from '../syntax/surround.js';
import { nearbyCode, typeOf } from '../syntax/types.js';

export const localCopies: Fix = {
  name: 'local-copies',
  causes: [...memoryCauses, 'early-exit', 'control-flow'],
  alsoWhen: isReasonVague,
  prepares: true,
  make: (miss) => miss.parsed && edit(miss, miss.parsed),
};

interface Copy {
  use: Node;
  /** What the local is set to. */
  value: string;
  isPointer: boolean;
}

/** A variable or a member of one, without indices or calls. */
const isChain = ({ text }: Node): boolean => /^\w+(?:\s*(?:\.|->)\s*\w+)*$/.test(text);

function edit(miss: Miss, parsed: ParsedLoop): Remedy | undefined {
  const { loop, draft, workSharing, toolchain } = parsed;
  const isCollapsed =
    workSharing && !directivesOf(loop, draft).some(({ start }) => start === workSharing.start);
  if (isCollapsed || loop.type !== 'for_statement') return undefined;
  // Where the parameters cannot be read, as in K&R C, they would be taken for globals.
  const owner = enclosing(loop).find(({ type }) => type === 'function_definition');
  if (!owner || childrenOf(owner).some((part) => part.isError || part.type === 'declaration'))
    return undefined;
  if (nodesIn(field(owner, 'declarator'), 'function_declarator').length === 0) return undefined;
  const code = nearbyCode(miss);
  const copies = nodesIn(loop, 'identifier', 'field_expression')
    .filter((node) => isChain(node) && node.parent?.type !== 'field_expression')
    .filter((node) => isSteady(node, parsed))
    .flatMap((node) => copyOf(node, code, parsed) ?? []);
  const groups = [...groupBy(copies, ({ value }) => value)].filter(([value, same]) => {
    // A pointer that is followed only under a condition may be null otherwise.
    const isFollowed = value.replace(/^this->/, '').includes('->');
    return !isFollowed || same.some(({ use }) => !isGuarded(use, loop));
  });
  // The bound alone is the job of `local-bound`.
  if (!groups.some(([, same]) => same.some(({ use }) => contains(parsed.body, use))))
    return undefined;

  const locals = new Map<string, string>();
  const declarations: string[] = [];
  const edits = groups.flatMap(([value, same]) => {
    const name = localNameFor({ text: value }, draft, [...locals.keys()]);
    for (const copy of same.slice(0, 1)) {
      locals.set(name, spelling(copy.use));
      declarations.push(`${declaratorOf(copy, toolchain.language)} ${name} = ${value};`);
    }
    return same.map(({ use }) => replacing(use, name));
  });
  const lines = surround(loop, draft, declarations);
  if (!lines) return undefined;
  if (workSharing && /\b(?:parallel|taskloop)\b/.test(constructOf(workSharing)))
    edits.push(appended(workSharing, ` firstprivate(${[...locals.keys()].join(', ')})`));
  const values = groups.map(([value]) => value);
  return {
    title: `Copy ${codeList(values)} to ${values.length > 1 ? 'locals' : 'a local'}`,
    promise: `Nothing changes ${codeList(values)} while the loop runs, or it goes on with the old value. Each can be read even if the loop has no iteration.`,
    promises: [{ kind: 'unchanged', values }],
    files: draft.with([...edits, ...lines]),
    locals,
  };
}

/** Whether the loop's own text leaves a chain, and all that it goes through, as it is. */
function isSteady(node: Node, { loop, varying, workSharing }: ParsedLoop): boolean {
  const chain = node.text.replace(/\s+/g, '');
  const isPart = (text: string): boolean =>
    `${chain.replaceAll('->', '.')}.`.startsWith(
      `${text.replace(/\s+/g, '').replaceAll('->', '.')}.`,
    );
  const owner = chain.replace(/(?:\.|->)(?:size|data)$/, '');
  const handedOn = [
    ...writesIn(loop).map(({ target }) => target),
    ...nodesIn(loop, 'pointer_expression').flatMap((each) =>
      operatorOf(each) === '&' ? (field(each, 'argument') ?? []) : [],
    ),
  ];
  const isResized = nodesIn(loop, 'call_expression').some((call) => {
    const callee = field(call, 'function');
    return (
      field(callee, 'argument')?.text === owner &&
      !/^(?:size|data|empty|at)$/.test(field(callee, 'field')?.text ?? '')
    );
  });
  const root = /^\w+/.exec(chain)?.[0] ?? '';
  const isListed = new RegExp(`\\b${root}\\b`).test(
    workSharing?.text.replace(/shared\s*\([^)]*\)/, '') ?? '',
  );
  return (
    !varying.has(root) && !isListed && !isResized && !handedOn.some(({ text }) => isPart(text))
  );
}

function copyOf(node: Node, code: string, { toolchain }: ParsedLoop): Copy | undefined {
  const { parent } = node;
  const value = node.text.replace(/\s+/g, '');
  const name = /\w+$/.exec(value)?.[0] ?? '';
  if (!parent || parent.type === 'qualified_identifier') return undefined;
  if (field(parent, 'function')?.equals(node)) {
    const isGetter =
      node.type === 'field_expression' &&
      /^(?:size|data)$/.test(name) &&
      field(parent, 'arguments')?.namedChildCount === 0;
    return isGetter ? { use: parent, value: `${value}()`, isPointer: name === 'data' } : undefined;
  }
  const declaration = node.type === 'identifier' ? declarationOf(name, node) : undefined;
  const scope = declaration?.holder.text ?? code;
  if (parent.type === 'subscript_expression' && field(parent, 'argument')?.equals(node)) {
    const container = new RegExp(
      `\\b(?:vector|span)\\s*<(?!\\s*bool\\b)[^;(){}]*>[\\s&]*(?:\\w+\\s*,\\s*)*${name}\\b`,
    );
    if (toolchain.language === 'c++' && container.test(scope))
      return { use: node, value: `${value}.data()`, isPointer: true };
    const isPointer = declaration
      ? declaration.shape === 'pointer' && declaration.scope === 'global'
      : pointerType(name).test(code);
    return isPointer ? { use: node, value, isPointer } : undefined;
  }
  const isInMemory =
    !declaration || declaration.scope === 'global' || declaration.shape === 'reference';
  const statement = numberType(name).exec(scope)?.[0];
  const isVariable =
    statement !== undefined &&
    !/\b(?:volatile|constexpr|_Atomic)\b|\bconst\b[^&]*$/.test(statement);
  return isInMemory && isVariable && parent.type !== 'sizeof_expression'
    ? { use: node, value, isPointer: false }
    : undefined;
}

/** These match a declaration of the name, which may be a member's or lie in a header. */
const pointerType = (name: string): RegExp =>
  new RegExp(
    `(?:^|[;{])\\s*(?:extern |static )?(\\w[\\w: ]*?)\\s*(?:\\*\\s*\\w+\\s*,\\s*)*\\*\\s*(?:\\w*restrict\\w*\\s+)?${name}\\s*[;,={]`,
    'm',
  );
const numberType = (name: string): RegExp =>
  new RegExp(
    `(?:^|[;{])[\\w ]*?\\b((?:(?:unsigned|signed|long|short) )*(?:float|double|int|long|short|char|unsigned|bool|\\w+_t))[\\s&]+(?:\\w+\\s*(?:=[^,;]*)?,\\s*)*${name}\\s*(?:[;,={]|$)`,
    'm',
  );

function declaratorOf({ use, value, isPointer }: Copy, language: string): string {
  if (language === 'c++') return isPointer ? 'auto *const' : 'const auto';
  if (isPointer) return `${typeOf(use, 1, true) ?? `__typeof__(*${value})`} *const`;
  return `const ${typeOf(use) ?? `__typeof__(${value})`}`;
}

function isGuarded(use: Node, loop: Node): boolean {
  return enclosing(use).some((outer) => {
    if (!contains(loop, outer)) return false;
    const isBranch = /^(?:if_statement|conditional_expression|switch_statement)$/.test(outer.type);
    const always = isBranch
      ? field(outer, 'condition')
      : /^(?:&&|\|\|)$/.test(operatorOf(outer))
        ? field(outer, 'left')
        : outer;
    return !always || !contains(always, use);
  });
}
