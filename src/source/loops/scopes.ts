// What a brace of C or C++ opens, as far as the words before it tell plainly.

export type Scope =
  /** A file, a namespace or a class. */
  | { kind: 'declarations' }
  /** A function's body, and all blocks and lambdas in it. Most operators have no name. */
  | { kind: 'function'; name: string | undefined }
  | { kind: 'unknown' };

export const fileScope: Scope = { kind: 'declarations' };
const unknown: Scope = { kind: 'unknown' };
const mostHeadCharacters = 8000;

const namespaceHead = /\bnamespace\b|\bextern\s*"C(?:\+\+)?"\s*$/;
/** With no return type before it, such a name may be a macro that opens anything. */
const macroAlone = /^\s*[A-Z_][A-Z\d_]+\s*$/;
const classWord = /\b(?:class|struct|union)\b/;
/** These take parentheses, and are not the function. */
const decoration =
  /\b(?:__attribute__|__declspec|__launch_bounds__|alignas|decltype|noexcept|throw)\s*\(\)|\b(?:public|protected|private)\s*:(?!:)/g;
const nameAtEnd = /(?<![\w:~])[\w:~]+(?=\s*$)/;
const operatorAtEnd = /\boperator\s*[^\w\s]+\s*$/;
/** Qualifiers, a return type, or a constructor's initializers. */
const afterParameters =
  /^(?:[\s&]|\b(?:const|volatile|override|final|noexcept)\b)*(?:->[^()=]*|:(?:[\w\s:<>,]*\(\))+\s*)?$/;

/** `head` runs from the end of the last declaration or statement to the brace. */
export function scopeAfter(head: string, around: Scope): Scope {
  if (around.kind === 'unknown') return unknown;
  if (around.kind === 'function' && !classWord.test(head)) return around;
  if (head.length > mostHeadCharacters) return unknown;
  if (namespaceHead.test(head)) return fileScope;
  const flat = withoutTemplateHeads(emptied(head)).replace(decoration, ' ');
  const open = flat.indexOf('()');
  if (open === -1 && classWord.test(flat) && !flat.includes('=')) return fileScope;
  if (around.kind === 'function') return classWord.test(flat) ? unknown : around;
  return open === -1 ? unknown : functionScope(flat.slice(0, open), flat.slice(open + 2));
}

function functionScope(before: string, after: string): Scope {
  const name = nameAtEnd.exec(before)?.[0];
  const isCallOperator = name !== undefined && /\boperator$/.test(name);
  // The branches of an `#if` may give a function several heads.
  const rest = isCallOperator ? after.replace(/^\(\)/, '') : after.split(`${name}()`).at(-1);
  if (!afterParameters.test(rest ?? '')) return unknown;
  if (operatorAtEnd.test(before)) return { kind: 'function', name: undefined };
  const isDoubtful = name === undefined || before.includes('=') || macroAlone.test(before);
  return isDoubtful ? unknown : { kind: 'function', name };
}

/** The text with nothing between its outermost parentheses, and no blank before them. */
function emptied(text: string): string {
  let [flat, depth] = ['', 0];
  for (const part of text.split(/([()])/)) {
    if (part === ')') depth--;
    if (depth === 0) flat = (part === '(' ? flat.trimEnd() : flat) + part;
    if (part === '(') depth++;
  }
  return flat;
}

function withoutTemplateHeads(text: string): string {
  const start = /\btemplate\s*</.exec(text);
  if (!start) return text;
  for (let at = start.index + start[0].length, depth = 1; at < text.length; at++) {
    depth += Number(text[at] === '<') - Number(text[at] === '>');
    if (depth === 0) return text.slice(0, start.index) + withoutTemplateHeads(text.slice(at + 1));
  }
  return text;
}
