// What a function's name says about it. Clang's names are mangled, and GCC's mostly are not.
import { readableName } from '../../remarks/demangle.js';

export const isRegion = (name: string): boolean => /\.(?:omp_outlined|_omp_fn)/.test(name);

/** A quick test that no lambda or functor fails. */
export const looksCallable = (name: string): boolean => /cl[EI]|operator\(\)|<lambda\(/.test(name);

/** The call operator of a lambda. GCC calls a clone of one just `operator()`. */
export const isLambda = (name: string): boolean =>
  /^_{1,2}Z[ZN].*(?:\$_\d+|Ul.*E\d*_)cl[EI]|<lambda\([^]*\)(?: mutable)?>$|^operator\(\)$/.test(
    name,
  ) && !isRegion(name);

/** For a call operator, its class without scopes and template arguments. */
export function functorOf(name: string): string | undefined {
  if (!looksCallable(name)) return undefined;
  let plain = name.startsWith('_') ? readableName(name) : name;
  for (let last; last !== plain;) [last, plain] = [plain, plain.replace(/<[^<>]*>/g, '')];
  return /(\w+)::operator\(\)(?!.*\)(?: const)?::)/.exec(plain)?.[1];
}
