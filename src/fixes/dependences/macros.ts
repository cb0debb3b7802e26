// The macros and type names that a source and the project's headers define. No preprocessor runs,
// so a name has all the definitions that any branch of an `#if` gives it.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { withoutComments } from '../../source/loops/lines.js';
import { getOrAdd } from '../../support/collections.js';
import type { Draft } from '../syntax/draft.js';

const mostHeaders = 200;

/** Starts the text of a macro that takes arguments, which goes on with their list. */
const withArguments = '#';

const pureFunction =
  /^(?:std::)?(?:(?:sqrt|cbrt|fabs|fmin|fmax|fma|exp2?|log(?:2|10)?|pow|a?(?:sin|cos|tan)h?|atan2|hypot|floor|ceil|round|trunc|copysign)[fl]?|l{0,2}abs)$|^std::(?:min|max)$|^static_cast<[\w ]+>$/;

/** Assignments, and the operators that reach memory. */
const beyondArithmetic =
  /[^=!<>]=(?!=)|<<=|>>=|\+\+|--|->|[[{;"]|(?:^|[^\w)\s])\s*[*&](?<!&&)|\)\s*\./;

const wordsIn = (text: string): string[] => text.replace(number, '0').match(/[A-Za-z_]\w*/g) ?? [];

const number = /(?<![\w.])(?:0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[ulf]*/gi;

const standardConstant =
  /^(?:M_[A-Z\d_]+|(?:FLT|DBL|U?INT\d*|U?LONG|SIZE|RAND)_(?:MIN|MAX|EPSILON)|INFINITY|NAN|HUGE_VALF?)$/;

export class Macros {
  private readonly macros = new Map<string, string[]>();
  private readonly types = new Map<string, string[]>();
  private readonly seen = new Set<string>();
  private readonly folders: string[] = [];

  constructor(draft: Draft, flags: readonly string[]) {
    for (const [index, flag] of flags.entries()) {
      const [, option, joined] = /^-(D|I|iquote|isystem|include)(.*)$/s.exec(flag) ?? [];
      const value = joined || (flags[index + 1] ?? '');
      const [, name, list, text = '1'] = /^(\w+)(\(.*?\))?(?:=(.*))?$/s.exec(value) ?? [];
      if (option === 'D' && name) this.define(name, list ? withArguments + list + text : text);
      else if (option === 'include') this.include(value, []);
      else if (option && path.isAbsolute(value)) this.folders.push(value);
    }
    this.read(draft.path, draft.lines.join('\n'));
  }

  has(name: string): boolean {
    return this.macros.has(name);
  }

  textsOf(name: string): readonly string[] {
    return this.macros.get(name) ?? [];
  }

  /** Whether the name is a number under every definition, and binds as tightly as one. */
  isConstant(name: string, depth = 0): boolean {
    if (!this.has(name)) return standardConstant.test(name);
    const isNumber = (text: string): boolean => {
      const rest = text.replace(number, '0');
      const names = wordsIn(text);
      return (
        /^[\w\s()+*/%<>-]+$/.test(rest) &&
        isOneOperand(rest) &&
        names.every((each) => this.isConstant(each, depth + 1) || this.isType(each))
      );
    };
    return depth < 8 && this.textsOf(name).every(isNumber);
  }

  /** Whether a call does nothing but compute from its arguments, as `sqrt(x)` and `MAX(a, b)` do. */
  isPureCall(name: string, hasOnlyNumbers: boolean, depth = 0): boolean {
    if (!this.has(name) || this.meaningsOf(name).every((each) => this.isType(each)))
      return pureFunction.test(name) || this.has(name) || this.isType(name);
    const isPure = (word: string): boolean => depth < 8 && this.isPureCall(word, false, depth + 1);
    return this.textsOf(name).every((text) => {
      const [, list, body] = /^#\(([^)]*)\)(.*)$/s.exec(text) ?? [];
      if (list === undefined || body === undefined) return isPure(text);
      // Pasting gives a number its suffix, but would make a new name of a name.
      const code = (hasOnlyNumbers ? body.replace(/##\s*[flu]+\b/gi, '') : body).trim();
      const isKnown = (word: string): boolean =>
        wordsIn(list).includes(word) || this.isConstant(word) || isPure(word);
      const callsArgument = wordsIn(list).some((word) =>
        new RegExp(`\\b${word}\\s*\\)*\\s*\\(`).test(code),
      );
      return (
        !code.includes('#') &&
        !beyondArithmetic.test(code) &&
        !callsArgument &&
        wordsIn(code).every(isKnown)
      );
    });
  }

  /** For a macro that stands for one value, such as `#define ROWS (n + 2)`, the names that it may use. */
  namesBehind(name: string): string[] | undefined {
    const names = new Set([name]);
    for (const each of names) {
      for (const text of this.textsOf(each)) {
        if (beyondArithmetic.test(text) || !isOneOperand(text.replace(/^#\([^)]*\)\s*/, '')))
          return undefined;
        for (const word of wordsIn(text)) names.add(word);
      }
    }
    return this.has(name) ? [...names] : undefined;
  }

  /** The integer that each definition is, or undefined if one is anything else. */
  integersOf(name: string): number[] | undefined {
    const texts = this.textsOf(name).map((text) => /^\(?(-?(?:0|[1-9]\d*))l*\)?$/i.exec(text)?.[1]);
    return texts.length > 0 && !texts.includes(undefined) ? texts.map(Number) : undefined;
  }

  isType(name: string): boolean {
    return /^(?:float|double|int|long|unsigned|size_t)$/.test(name) || this.types.has(name);
  }

  /** What a type may stand for, with its type names resolved. */
  meaningsOf(type: string, depth = 0): string[] {
    const texts = this.types.get(type) ?? this.macros.get(type);
    return texts && depth < 8 ? texts.flatMap((text) => this.meaningsOf(text, depth + 1)) : [type];
  }

  private define(name: string, text: string): void {
    getOrAdd(this.macros, name, () => []).push(text.trim());
  }

  private read(file: string, code: string): void {
    const text = code.replace(/\\\r?\n/g, ' ');
    const typeNames = /\btypedef\s+([^;{}()]*?)\s*\b(\w+)\s*;|\busing\s+(\w+)\s*=\s*([^;]*);/g;
    for (const [, name = '', list, body = ''] of text.matchAll(/^\s*#\s*define\s+(\w+)(\()?(.*)/gm))
      this.define(name, list ? `${withArguments}(${body}` : body);
    for (const [, before, name, alias, after] of text.matchAll(typeNames))
      getOrAdd(this.types, name ?? alias ?? '', () => []).push((before ?? after ?? '').trim());
    for (const [, name = ''] of text.matchAll(/^\s*#\s*include\s*["<]([^">\n]+)/gm))
      this.include(name, [path.dirname(file), ...this.folders]);
  }

  private include(name: string, folders: readonly string[]): void {
    const files = path.isAbsolute(name) ? [name] : folders.map((each) => path.join(each, name));
    for (const file of files) {
      if (this.seen.has(file) || this.seen.size >= mostHeaders) return;
      const text = textOf(file);
      if (text === undefined) continue;
      this.seen.add(file);
      return this.read(file, withoutComments(text).join('\n'));
    }
  }
}

function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    // The header is in another folder, or is the system's. Its names then count as unseen.
    return undefined;
  }
}

function isOneOperand(text: string): boolean {
  let outside = text;
  while (/\([^()]*\)/.test(outside)) outside = outside.replace(/\([^()]*\)/g, '0');
  return /^-?\w+$/.test(outside);
}
