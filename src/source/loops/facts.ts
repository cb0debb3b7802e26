// What a loop's source shows, so that advice and ranking speak only of what is there.
import { once, unique } from '../../support/collections.js';
import type { SourceText } from '../text.js';
import { type Access, type Overlap, accessesIn, overlapIn, isLookedUp } from './accesses.js';
import { type LoopCode, codeOfLoop, failure } from './code.js';
import type { Loop } from './model.js';

export interface LoopFacts {
  /** The functions that the loop calls by name, without their scopes. */
  calls: string[];
  callsMath: boolean;
  /** The body has a macro or an object whose operators may hide calls, exits and accesses. */
  mayHideCode: boolean;
  hasSwitch: boolean;
  hasBranch: boolean;
  hasComparison: boolean;
  /** A `break`, `return` or `goto`, or a way to end the program. */
  hasExit: boolean;
  endsProgram: boolean;
  /** `memory` is a member, an element or a call. `none` is a loop that counts nothing. */
  bound: 'constant' | 'variable' | 'memory' | 'none';
  /** The counter is unsigned, or is tested with `<=` or `!=`, so it might wrap. */
  mayWrap: boolean;
  /** A variable from outside the body that an iteration may leave for the next. */
  carriedVariable: string | undefined;
  overlap: Overlap | undefined;
  /** Some subscript is itself read from an array. */
  isIndirect: boolean;
  statements: number;
  /** In Fortran, the procedure declares a `pointer` or `target`. Always true elsewhere. */
  hasPointers: boolean;
  /** Some array or bound from outside is in no `firstprivate` clause above the loop. */
  sharesVariables: boolean;
  /** An OpenMP directive deals its iterations out, and GCC then allows no other directive before it. */
  isSharedOut: boolean;
  writesElements: boolean;
  /** What the loop is for, where that is something other than computing. */
  chore: 'input-output' | 'text' | 'repetition' | undefined;
}

const mathFunction =
  /^(?:a?(?:sin|cos|tan)h?|atan2|exp(?:2|10|m1)?|log(?:2|10|1p)?|pow|sqrt|cbrt|hypot|erfc?|fmod)[fl]?$/i;
const notCalls =
  /^(?:if|for|while|switch|return|sizeof|alignof|decltype|defined|constexpr|int|long|float|double|char|bool|unsigned|\w+_t|\w+_cast)$/;

const inputOutput =
  /\b(?:v?[fd]?printf|v?f?scanf|f?puts|fgets|getline|f?(?:put|get)c(?:har)?|f(?:read|write|open|close|flush|seek)|perror|MPI_(?!Abort|Wtime)\w+|e?print(?:ln)?!|write(?:ln)?!)\s*\(|\b(?:w?cout|cerr|clog|cin|endl)\b|<<\s*(?:""|'')|(?:""|'')\s*<</;
const inputOutputOfFortran =
  /(?:^|\))\s*(?:\d+\s+)?(?:print\b(?!\s*=)|(?:read|write|open|close|flush)\s*[(*]|call\s+mpi_(?!abort))/m;
const textHandling =
  /\b(?:strn?(?:len|cmp|casecmp|cpy|cat|dup)|strr?chr|strstr|strtok\w*|strto\w+|ato[ilf]|v?sn?printf|sscanf|getopt\w*|getenv|substr|c_str|to_string|sto[ild]|get_command_argument|getarg|trim|adjustl)\s*\(|\b(?:argv|argc|string|[io]?stringstream)\b/;

const readsClock = /(?:wtime|\bclock|clock_gettime|gettimeofday|system_clock|cpu_time|::now)\s*\(/i;

export function factsOfLoop(
  loop: Loop,
  text: SourceText,
  isFortran: boolean,
): LoopFacts | undefined {
  const code = codeOfLoop(loop, text, isFortran);
  if (!code) return undefined;
  const { header, body } = code;
  const counter = counterOf(code);
  // Most loops are asked only one or two questions, so the costly answers wait until then.
  const assigned = once(() => assignedIn(body));
  const varies = (word: string): boolean => word === counter || assigned().includes(word);
  const accesses = once(() => accessesIn(code));
  const written = once(
    () => new Set(accesses().flatMap(({ isWrite, array }) => (isWrite ? array : []))),
  );
  const locals = once(() => new Set(declaredIn(body)));
  const calls = callsIn(code);
  const endsProgram = failure.test(body);
  return {
    calls,
    callsMath:
      calls.some((name) => mathFunction.test(name)) || (isFortran && /\*\*\s*[^\d\s]/.test(body)),
    mayHideCode:
      calls.length > 0 ||
      (!isFortran && /\b(?:new|delete)\b|(?:^|[;{}])\s*[A-Z][A-Z\d_]+\s*[;\n]/.test(body)),
    hasSwitch: /\bswitch\b|\bselect\s+case\b|\belse\s*if\b|\bmatch\b/.test(body),
    hasBranch: /\b(?:if|switch|where|select|match)\b|\?|&&|\|\|/.test(body),
    hasComparison: /(?<![-<>])[<>](?![<>])|\.[lg][te]\.|\b\w*(?:min|max)\w*\s*\(/i.test(body),
    hasExit: endsProgram || /\b(?:break|return|go\s*to|exit)\b/.test(body),
    endsProgram,
    bound: boundOf(code, counter),
    mayWrap:
      !isFortran && /\b(?:unsigned|u?int(?:8|16)_t|uint32_t|short|char)\b|<=|!=/.test(header),
    get carriedVariable(): string | undefined {
      return assigned().find((name) => !locals().has(name) && !isSetFirst(name, body));
    },
    get overlap(): Overlap | undefined {
      return overlapIn(
        accesses().filter(({ array }) => written().has(array) && !locals().has(array)),
        (subscript) => wordsOf(subscript).some(varies),
      );
    },
    get isIndirect(): boolean {
      return accesses().some(({ subscripts }) => subscripts.some(isLookedUp));
    },
    statements: isFortran
      ? (body.match(/=(?!=)|\bcall\b/g)?.length ?? 0)
      : body.split(';').length - 1,
    hasPointers: !isFortran || declaresPointers(loop, text),
    get sharesVariables(): boolean {
      return uncopiedIn(code, accesses()).some((name) => !varies(name) && !locals().has(name));
    },
    isSharedOut: /\bomp\b.*\b(?:for|do|taskloop|distribute)\b/i.test(code.directives),
    get writesElements(): boolean {
      return written().size > 0;
    },
    chore: choreOf(code, counter, calls),
  };
}

const wordsOf = (code: string): string[] => code.match(/[A-Za-z_]\w*/g) ?? [];

/** The bounds and arrays that are in no `firstprivate` clause. */
function uncopiedIn({ header, directives }: LoopCode, accesses: readonly Access[]): string[] {
  const copied = wordsOf(directives.match(/(?<=\bfirstprivate\s*\()[^)]*/gi)?.join() ?? '');
  const arrays = accesses.flatMap(({ array, text }) =>
    text.includes('[') ? wordsOf(array).slice(0, 1) : [],
  );
  return [...wordsOf(header.split(';')[1] ?? ''), ...arrays].filter(
    (name) => !copied.includes(name),
  );
}

function counterOf({ header, isFortran }: LoopCode): string | undefined {
  if (isFortran) return /(\w+)\s*=(?!=)/.exec(header)?.[1];
  const step = header.split(';')[2];
  return step === undefined ? /(\w+)\s*(?::(?!:)|\sin\s)/.exec(header)?.[1] : wordsOf(step)[0];
}

function boundOf({ header, isFortran }: LoopCode, counter: string | undefined): LoopFacts['bound'] {
  const test = isFortran ? header.split(',')[1] : header.split(';')[1];
  if (counter === undefined) return 'none';
  // A range-based loop asks its range for the end.
  if (test === undefined) return 'memory';
  if (!isFortran && !wordsOf(test).includes(counter)) return 'none';
  if (/->|[.%[]|\w\s*\(|[<>=]\s*\*/.test(test)) return 'memory';
  return wordsOf(test).every((word) => word === counter) ? 'constant' : 'variable';
}

/** The plain variables that the code assigns or steps. */
function assignedIn(code: string): string[] {
  const changes =
    /(?<![\w.>%])([A-Za-z_]\w*)\s*(?:(?:[-+*/%&|^]|<<|>>)?=(?!=)|\+\+|--)|(?:\+\+|--)\s*([A-Za-z_]\w*)\b(?!\s*[[(.])/g;
  return unique([...code.matchAll(changes)].map(([, before, after]) => before ?? after ?? ''));
}

function declaredIn(code: string): string[] {
  const declarations = code.matchAll(
    /(?:^|[;{}(])\s*(?!else\b|return\b|do\b|call\b)(?:[\w:<>]+[ \t*&]+)+(\w+)\s*[=[;]/g,
  );
  return [...declarations].map(([, name = '']) => name);
}

/** Whether the first use of a variable sets it, before any branch and from other values. */
function isSetFirst(name: string, body: string): boolean {
  const at = body.search(new RegExp(`(?<![\\w.>%])${name}\\b`));
  const [statement = ''] = body.slice(at + name.length).split(/[;\n]/);
  const isConditional = /\b(?:if|switch)\b/.test(body.slice(0, at));
  return !isConditional && /^\s*=(?!=)/.test(statement) && !wordsOf(statement).includes(name);
}

/** Fortran writes a function's call as it writes an element, so only `call` and intrinsics are seen. */
function callsIn({ body, isFortran }: LoopCode): string[] {
  const named = [...body.matchAll(/(\bcall\s+)?([A-Za-z_]\w*)\s*(?:<[\w\s:,*&]*>\s*)?\(/g)];
  const isCall = ([, call, name = '']: RegExpExecArray): boolean =>
    isFortran ? call !== undefined || mathFunction.test(name) : !notCalls.test(name);
  return unique(named.filter(isCall).map(([, , name = '']) => name));
}

const firstPointerLines = new WeakMap<SourceText, number>();

/** A module's or a type's declarations count too, so all that stands above the loop is read. */
function declaresPointers({ line }: Loop, text: SourceText): boolean {
  const first =
    firstPointerLines.get(text) ??
    text.lines.findIndex((each) => /^[^!]*\b(?:pointer|target)\b/i.test(each));
  firstPointerLines.set(text, first);
  return first !== -1 && first < line;
}

function choreOf(
  code: LoopCode,
  counter: string | undefined,
  calls: readonly string[],
): LoopFacts['chore'] {
  const { header, usualPath, isFortran } = code;
  const all = `${header}\n${usualPath}`;
  if ((isFortran ? inputOutputOfFortran : inputOutput).test(all)) return 'input-output';
  if (textHandling.test(all)) return 'text';
  // A loop that reads a clock times other code.
  if (readsClock.test(usualPath)) return 'repetition';
  const isCounterUnused = counter !== undefined && !wordsOf(code.body).includes(counter);
  const steps = /\+\+|--|\+=/.test(code.body);
  return isCounterUnused && !steps && calls.some((name) => !mathFunction.test(name))
    ? 'repetition'
    : undefined;
}
