// Function names as LLVM's demangler spells them, which is not quite as ours does.
import { spawnSync } from 'node:child_process';
import which from 'which';
import { demangle } from '../../remarks/demangle.js';

/**
 * Asks LLVM's own demangler, which is installed wherever llvm-opt-report is. Without it, ours is
 * respelled, which gives the same for most names, but not for expressions in a signature.
 */
export function llvmNames(symbols: ReadonlySet<string>): Map<string, string> {
  const names = [...symbols].filter((symbol) => /^\w[\w.$]*$/.test(symbol));
  const answers = names.length > 0 ? askLlvm(names) : [];
  return new Map(names.map((symbol, index) => [symbol, answers?.[index] ?? respelled(symbol)]));
}

function askLlvm(symbols: readonly string[]): string[] | undefined {
  const tool = ['llvm-cxxfilt-22', 'llvm-cxxfilt']
    .map((name) => which.sync(name, { nothrow: true }))
    .find(Boolean);
  if (!tool) return undefined;
  const { status, stdout } = spawnSync(tool, ['--types', '--no-strip-underscore'], {
    input: `${symbols.join('\n')}\n`,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const lines = status === 0 ? stdout.split(/\r?\n/).slice(0, -1) : [];
  if (lines.length !== symbols.length) return undefined;
  // llvm-opt-report demangles C++ alone.
  return symbols.map((symbol, index) => (/^_[RD]/.test(symbol) ? symbol : (lines[index] ?? '')));
}

const respellings: [RegExp, string][] = [
  [/(?<!operator>)> (?=>)/g, '>'],
  [/(operator<<?) </g, '$1<'],
  [/ __vector\((\d+)\)/g, ' vector[$1]'],
  [/, (?=[>)])/g, ''],
  [/\(unsigned int\)(\d+)/g, '$1u'],
  [/\(unsigned long\)(\d+)/g, '$1ul'],
  [/\(long\)(-?\d+)/g, '$1l'],
];

const abbreviatedStream = /std::basic_(i|o|io)stream<char, std::char_traits<char>>(?!::~?basic_)/g;

export function respelled(symbol: string): string {
  if (!/^_{1,2}Z/.test(symbol)) return asType(symbol) ?? symbol;
  const [, base = '', suffix] = /^([^.]*)(\..*)?$/.exec(symbol) ?? [];
  const ours = demangle(base);
  if (ours === base) return symbol;
  let name = withFirstType(base, ours);
  for (const [from, to] of respellings) name = name.replace(from, to);
  if (/S[iod]/.test(base) && !/basic_(?:i|o|io)stream/.test(base)) {
    name = name.replace(abbreviatedStream, 'std::$1stream');
  }
  return withLambdas(name) + (suffix ? ` (${suffix})` : '');
}

/** LLVM reads a name without `_Z` as a type, and so calls the C function `f` "float". */
function asType(symbol: string): string | undefined {
  return /^typeinfo for (.*)/.exec(demangle(`_ZTI${symbol}`))?.[1];
}

/**
 * Ours leaves out the first type of a template's signature: its return type, or a constructor's
 * first parameter. With a `v` put before that type, it shows as a parameter.
 */
function withFirstType(symbol: string, ours: string): string {
  const open = parametersStart(ours);
  const name = ours.slice(0, open);
  if (!name.endsWith('>(')) return ours;
  const rest = ours[open] === ')' ? `, void${ours.slice(open)}` : `, ${ours.slice(open)}`;
  for (const { index } of symbol.matchAll(/E/g)) {
    const shifted = demangle(`${symbol.slice(0, index + 1)}v${symbol.slice(index + 1)}`);
    if (!shifted.startsWith(name)) continue;
    if (isConstructor(name)) return shifted;
    if (shifted.endsWith(rest)) return `${shifted.slice(open, -rest.length)} ${ours}`;
  }
  return ours;
}

function isConstructor(name: string): boolean {
  const bare = name.replace(/<[^<>]*>/g, '');
  return bare === name ? /\b(\w+)::\1\($/.test(name) : isConstructor(bare);
}

function parametersStart(name: string): number {
  for (let at = name.lastIndexOf(')'), depth = 0; at >= 0; at--) {
    if (name[at] === ')') depth++;
    if (name[at] === '(' && --depth === 0) return at + 1;
  }
  return 0;
}

/** `{lambda(int)#2}` is `'lambda0'(int)`; the first has no number. */
function withLambdas(name: string): string {
  const next = name.replace(
    /\{(lambda|unnamed)(?: type)?([^{}]*)#(\d+)\}/g,
    (_: string, kind: string, parameters: string, number: string) =>
      `'${kind}${number === '1' ? '' : Number(number) - 2}'${parameters}`,
  );
  return next === name ? name : withLambdas(next);
}
