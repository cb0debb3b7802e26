import { UserError, messageOf } from '../../support/errors.js';

/** One piece of a pattern: an escape, a class, the start of a group, a repeat, or a character. */
const TOKEN =
  /\\(?:x\w{2}|u\w{4}|[^])|\[\^?\]?(?:\\[^]|[^\]\\])*\]|\(\?#[^)]*\)|\(\?P=\w+\)|\(\?P?<\w+>|\(\?[a-zA-Z]*(?:-[a-z]+)?[:)]|\(\?(?:<?[=!]|.)|(?:[*+?]|\{\d*,\d*\}|\{\d+\})[?+]?|[^]/y;

const ESCAPES: Record<string, string> = {
  '\\A': '(?<![^])',
  '\\Z': '(?![^])',
  '\\z': '(?![^])',
  '\\a': '\\x07',
};

/** Compiles a pattern that is written for Python's `re`. Throws a UserError that says what is wrong. */
export function compilePattern(pattern: string): RegExp {
  const source = translate(pattern);
  try {
    return new RegExp(source);
  } catch (error) {
    throw invalid(messageOf(error).replace(/^.*: /s, '').toLowerCase());
  }
}

/** The same for a `measure`, which needs a group. */
export function compileMeasure(pattern: string): RegExp {
  const compiled = compilePattern(pattern);
  const groups = (new RegExp(`${compiled.source}|`).exec('')?.length ?? 1) - 1;
  if (groups === 0) {
    throw new UserError(
      "Expected a group in parentheses around the number, as in 'Time: (\\d+\\.\\d+)'.",
    );
  }
  return compiled;
}

function invalid(reason: string): UserError {
  return new UserError(`Expected a Python regular expression: ${reason}.`);
}

/** Python's flags can change from group to group, so each is spelled out instead of passed on. */
function translate(pattern: string): string {
  const outerFlags: string[] = [];
  let flags = '';
  let source = '';
  for (let at = 0; at < pattern.length;) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(pattern)?.[0] ?? '';
    at += token.length;
    const [, on, off = '', end] = /^\(\?([aimsux]*)(?:-([imsx]+))?([:)])$/.exec(token) ?? [];
    if (flags.includes('x') && token === '#') {
      at = `${pattern}\n`.indexOf('\n', at);
    } else if (on !== undefined) {
      if (end === ':') {
        outerFlags.push(flags);
        source += '(?:';
      }
      flags = [...flags, ...on].filter((flag) => !off.includes(flag)).join('');
    } else {
      source += translateToken(token, flags);
      if (token === ')') flags = outerFlags.pop() ?? flags;
      else if (token.startsWith('(') && !token.endsWith(')')) outerFlags.push(flags);
    }
  }
  return source;
}

function translateToken(token: string, flags: string): string {
  if (token.startsWith('(?')) return translateGroup(token);
  if (token.startsWith('[') && token.length > 1) return translateClass(token, flags);
  if (token.startsWith('\\')) {
    if (/^\\[ceghijklmopqyCE-RT-VXY]$/.test(token)) throw invalid(`${token} is not supported`);
    return ESCAPES[token] ?? token;
  }
  if (/^[*+?{].*\+$/.test(token)) throw invalid(`the possessive ${token} is not supported`);
  if (token.startsWith('{,')) return `{0${token.slice(1)}`;
  if (token === '.') return flags.includes('s') ? '[^]' : '[^\\n]';
  if (token === '^') return flags.includes('m') ? '(?<![^\\n])' : '^';
  if (token === '$') return flags.includes('m') ? '(?![^\\n])' : '(?=\\n?$)';
  if (flags.includes('x') && /\s/.test(token)) return '';
  const hasCase = token.toLowerCase() !== token.toUpperCase();
  return flags.includes('i') && hasCase ? `[${token.toLowerCase()}${token.toUpperCase()}]` : token;
}

function translateGroup(token: string): string {
  if (token.startsWith('(?#') && token.endsWith(')')) return '';
  if (token.startsWith('(?P=')) return `\\k<${token.slice(4, -1)}>`;
  if (/^\(\?(P?<\w+>|<?[=!])$/.test(token)) return token.replace('(?P<', '(?<');
  throw invalid(`${token} is not supported`);
}

function translateClass(token: string, flags: string): string {
  const negation = token.startsWith('[^') ? '^' : '';
  const body = token.slice(1 + negation.length, -1).replace(/^\]/, '\\]');
  if (body === '') throw invalid('unterminated character class');
  if (!flags.includes('i')) return `[${negation}${body}]`;
  const otherCase = body.replace(/\\(?:x\w{2}|u\w{4}|[^])|\p{L}/gu, (part) => {
    if (part.startsWith('\\')) return part;
    return part === part.toLowerCase() ? part.toUpperCase() : part.toLowerCase();
  });
  const either = `[${body}]|[${otherCase}]`;
  return negation ? `(?:(?!${either})[^])` : `(?:${either})`;
}
