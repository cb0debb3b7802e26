import { readFileSync } from 'node:fs';
import type { Node, Parser, Point } from '@vscode/tree-sitter-wasm';
import { assetPath } from '../../support/assets.js';
import { getOrAdd } from '../../support/collections.js';
import type { LoopExtent, Position } from './model.js';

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
  // Loaded on first use, since commands that read no source should not wait for it.
  const { default: treeSitter } = await import('@vscode/tree-sitter-wasm');
  await (runtime ??= treeSitter.Parser.init({
    locateFile: () => assetPath('dist/tree-sitter.wasm'),
  }));
  const bytes = readFileSync(assetPath(`dist/tree-sitter-${grammar}.wasm`));
  return new treeSitter.Parser().setLanguage(await treeSitter.Language.load(bytes));
}

const loopTypes = /^(?:for|while|do|loop)_(?:statement|range_loop|expression)$/;

export function syntaxLoops(grammar: Grammar, text: string): Promise<LoopExtent[]> {
  return withSyntaxTree(grammar, text, (root) =>
    root.descendantsOfType(['for', 'while', 'do', 'loop']).flatMap((keyword) => {
      const loop = keyword?.parent;
      if (!keyword || !loop) return [];
      if (loop.type === 'ERROR') return [brokenLoop(keyword)];
      const endsDoLoop = loop.type === 'do_statement' && keyword.type === 'while';
      return loopTypes.test(loop.type) && !endsDoLoop ? [extentOf(keyword, loop)] : [];
    }),
  );
}

const positionOf = ({ row, column }: Point): Position => ({ line: row + 1, column: column + 1 });

function extentOf(keyword: Node, loop: Node): LoopExtent {
  const header = loop.childForFieldName('body')?.previousSibling ?? keyword;
  const name = functionAround(loop);
  return {
    ...positionOf(keyword.startPosition),
    headerEnd: positionOf(header.endPosition),
    end: positionOf(loop.endPosition),
    ...(name !== undefined && { function: name }),
  };
}

/** Macros can defeat the grammar. The keyword still tells that a loop starts on this line. */
function brokenLoop(keyword: Node): LoopExtent {
  const start = positionOf(keyword.startPosition);
  const end = { line: start.line, column: 10_000 };
  return { ...start, headerEnd: end, end };
}

function functionAround(node: Node): string | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (outer.type !== 'function_definition') continue;
    return /([\w:~]+)\s*\(/.exec(outer.childForFieldName('declarator')?.text ?? '')?.[1];
  }
  return undefined;
}
