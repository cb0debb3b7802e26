// What a function's name says about it. Clang's names are mangled, and GCC's mostly are not.
import { readableName } from '../../remarks/demangle.js';

export const isRegion = (name: string): boolean =>
  name.includes('.') && /\.(?:omp_outlined|_omp_fn)/.test(name);

/** A quick test that no lambda or functor fails. */
export const looksCallable = (name: string): boolean => /cl[EI]|operator\(\)|<lambda\(/.test(name);

/** The call operator of a lambda. GCC calls a clone of one just `operator()`. */
export const isLambda = (name: string): boolean =>
  looksCallable(name) &&
  /^_{1,2}Z[ZN].*(?:\$_\d+|Ul.*E\d*_)cl[EI]|<lambda\([^]*\)(?: mutable)?>$|^operator\(\)$/.test(
    name,
  ) &&
  !isRegion(name);

/** For a call operator, its class without scopes and template arguments. */
export function functorOf(name: string): string | undefined {
  if (!looksCallable(name)) return undefined;
  let plain = name.startsWith('_') ? readableName(name) : name;
  for (let last; last !== plain;) [last, plain] = [plain, plain.replace(/<[^<>]*>/g, '')];
  return /(\w+)::operator\(\)(?!.*\)(?: const)?::)/.exec(plain)?.[1];
}

/**
 * The lambdas among a symbol's template arguments, as their functions' names and their numbers there.
 * Two symbols spell the rest of one lambda differently. Empty if there are none.
 */
export function lambdasIn(symbol: string): string {
  const numbers = [...symbol.matchAll(/Ul.*?E(\d*)_/g)].map(([, number = '']) => `#${number}`);
  if (numbers.length === 0) return '';
  const hosts = [...symbol.slice(2).matchAll(/Z[NKL]*(?=\d)/g)].map(({ 0: start, index }) => {
    const names = [];
    let rest = symbol.slice(2 + index + start.length);
    for (let length; (length = /^\d+/.exec(rest)?.[0]);) {
      names.push(rest.slice(length.length, length.length + Number(length)));
      rest = start.includes('N') ? rest.slice(length.length + Number(length)) : '';
    }
    return names.join('::');
  });
  return [...hosts, ...numbers].join(' ');
}
