// People note things in a results file, and comment samples out. Rewriting it keeps all of that.
import yaml from 'js-yaml';
import { Lexer, Scalar, YAMLMap, YAMLSeq, isMap, isScalar, isSeq, parseDocument } from 'yaml';
import { decodeText, splitLines } from '../../support/text.js';
import { formatValues, parseValues, type Values } from './values.js';

/** The file with these values, and with the comments, line ends and encoding of its old bytes. */
export function withComments(values: Values, old: Buffer, file: string): Buffer {
  const { text: given, encoding } = decodeText(old);
  const text = splitLines(given).join('\n');
  const plain = formatValues(values);
  const newline = /\r\n?|\n/.exec(given)?.[0] ?? '\n';
  const comments = commentsIn(text);
  // In a layout that cannot be edited in place, the comments move to the top.
  for (const now of [
    edited(text, values, parseValues(old, file)),
    [...comments, plain].join('\n'),
  ]) {
    if (now === undefined || commentsIn(now).length < comments.length) continue;
    const bytes = Buffer.from(
      now.replaceAll('\n', newline),
      encoding === 'latin1' ? 'latin1' : 'utf8',
    );
    if (holds(bytes, plain)) return bytes;
  }
  return Buffer.from([...comments, plain].join('\n'));
}

const commentsIn = (text: string): string[] =>
  [...new Lexer().lex(text)].filter((token) => token.startsWith('#'));

function holds(bytes: Buffer, plain: string): boolean {
  try {
    return formatValues(parseValues(bytes, '')) === plain;
  } catch {
    return false;
  }
}

function edited(text: string, values: Values, before: Values): string | undefined {
  const document = parseDocument(text, { schema: 'failsafe' });
  if (document.errors.length > 0 || !isMap(document.contents)) return undefined;
  for (const [program, builds] of values) {
    const lists = childOf(document.contents, program, isMap, new YAMLMap());
    for (const [build, list] of builds) {
      const old = before.get(program)?.get(build) ?? [];
      update(childOf(lists, build, isSeq, new YAMLSeq()), old, list);
    }
  }
  try {
    return document.toString({ indentSeq: false, lineWidth: 0, flowCollectionPadding: false });
  } catch {
    // An alias has lost its anchor.
    return undefined;
  }
}

function childOf<Child extends YAMLMap | YAMLSeq>(
  parent: YAMLMap,
  key: string,
  isChild: (node: unknown) => node is Child,
  empty: Child,
): Child {
  const node: unknown = parent.get(key, true);
  if (isChild(node)) return node;
  if (isScalar(node)) empty.commentBefore = joined([node.commentBefore, node.comment]);
  parent.set(key, empty);
  return empty;
}

/** Samples are only ever added at the end, or all moved to the history. Their comments stay with the build. */
function update(list: YAMLSeq, old: readonly number[], now: readonly number[]): void {
  const firstChange = old.findIndex((value, index) => !Object.is(value, now[index]));
  const gone = firstChange < 0 ? [] : list.items.splice(firstChange).filter(isScalar);
  const notes = gone.flatMap(({ commentBefore, comment }) => [commentBefore, comment]);
  list.commentBefore = joined([list.commentBefore, ...notes]);
  if (list.items.length === 0) {
    // An empty list is written as `[]`, which no comment may precede.
    const all = joined([list.commentBefore, list.comment]);
    list.flow = now.length === 0;
    [list.commentBefore, list.comment] = list.flow ? [undefined, all] : [all, undefined];
  }
  for (const value of now.slice(list.items.length))
    list.items.push(new Scalar(yaml.dump(value).trim()));
}

const joined = (comments: (string | null | undefined)[]): string | undefined =>
  comments.filter(Boolean).join('\n') || undefined;
