import { readFileSync } from 'node:fs';
import type { Node, Parser, Point } from '@vscode/tree-sitter-wasm';
import { assetPath } from '../../support/assets.js';
import { turnOff } from '../../support/v8-flags.js';
import { getOrAdd } from '../../support/collections.js';
import { type LoopExtent, type Position, comparePositions } from './model.js';

export type Grammar = 'cpp' | 'rust';

let runtime: Promise<void> | undefined;
const parsers = new Map<Grammar, Promise<Parser>>();

/** Parses text, and gives what `read` makes of the tree. The tree's memory is freed after. */
export async function withSyntaxTree<Result>(
  grammar: Grammar,
  text: string,
  read: (root: Node) => Result | Promise<Result>,
): Promise<Result> {
  const parser = await getOrAdd(parsers, grammar, () => loadParser(grammar));
  const tree = parser.parse(text);
  if (!tree) throw new Error(`The ${grammar} grammar gave no tree.`);
  try {
    return await read(tree.rootNode);
  } finally {
    tree.delete();
  }
}

async function loadParser(grammar: Grammar): Promise<Parser> {
  // For a command, optimizing the grammar's WASM takes longer than the parsing that it would speed
  // up. The editor parses in a worker, and must not change the flags of its host.
  const { isMainThread } = await import('node:worker_threads');
  for (const flag of isMainThread ? ['wasm-dynamic-tiering', 'wasm-tier-up'] : [])
    await turnOff(flag);
  // Loaded on first use, since most commands never need it.
  const { default: treeSitter } = await import('@vscode/tree-sitter-wasm');
  await (runtime ??= treeSitter.Parser.init({
    locateFile: () => assetPath('dist/tree-sitter.wasm'),
  }));
  const bytes = readFileSync(assetPath(`dist/tree-sitter-${grammar}.wasm`));
  return new treeSitter.Parser().setLanguage(await treeSitter.Language.load(bytes));
}

const loopTypes: Record<Grammar, string[]> = {
  cpp: ['for_statement', 'for_range_loop', 'while_statement', 'do_statement'],
  rust: ['for_expression', 'while_expression', 'loop_expression'],
};
const keywords = new Set(['for', 'while', 'do', 'loop']);

/** A node's parent and siblings are found by a search from the root, so this only looks down the tree. */
export function syntaxLoops(grammar: Grammar, text: string): Promise<LoopExtent[]> {
  return withSyntaxTree(grammar, text, (root) => {
    const loops: LoopExtent[] = [];
    const functions: { name: string | undefined; end: number }[] = [];
    for (const node of root.descendantsOfType([...loopTypes[grammar], 'function_definition'])) {
      if (!node) continue;
      while ((functions.at(-1)?.end ?? Infinity) <= node.startIndex) functions.pop();
      if (node.type === 'function_definition')
        functions.push({ name: nameOf(node), end: node.endIndex });
      else loops.push(extentOf(node, functions.at(-1)?.name));
    }
    return [...loops, ...brokenLoopsIn(root)].sort(comparePositions);
  });
}

const positionOf = ({ row, column }: Point): Position => ({ line: row + 1, column: column + 1 });

function extentOf(loop: Node, name: string | undefined): LoopExtent {
  const parts = loop.children.filter((part) => part !== null);
  const keyword = parts.find(({ type }) => keywords.has(type)) ?? loop;
  const body = loop.childForFieldName('body');
  const header = parts[parts.findIndex(({ id }) => id === body?.id) - 1] ?? keyword;
  return {
    ...positionOf(keyword.startPosition),
    headerEnd: positionOf(header.endPosition),
    end: positionOf(loop.endPosition),
    ...(name !== undefined && { function: name }),
  };
}

/** Macros can defeat the grammar. The keyword still tells that a loop starts on this line. */
function brokenLoopsIn(root: Node): LoopExtent[] {
  const loops: LoopExtent[] = [];
  for (const open = [root]; open.length > 0;) {
    const node = open.pop();
    for (const child of node?.hasError ? node.children : []) {
      if (child?.hasError) open.push(child);
      else if (child && node?.isError && keywords.has(child.type)) {
        const start = positionOf(child.startPosition);
        const end = { line: start.line, column: 10_000 };
        loops.push({ ...start, headerEnd: end, end });
      }
    }
  }
  return loops;
}

const nameOf = (definition: Node): string | undefined =>
  /([\w:~]+)\s*\(/.exec(definition.childForFieldName('declarator')?.text ?? '')?.[1];
