import { readFileSync } from 'node:fs';
import * as glue from 'gecko-profiler-demangle/index_bg.js';
import { languageOf } from '../source/languages.js';
import { assetPath } from '../support/assets.js';

let isLoaded = false;

function load(): void {
  const module = new WebAssembly.Module(readFileSync(assetPath('dist/demangle.wasm')));
  const { exports } = new WebAssembly.Instance(module, { './index_bg.js': glue });
  glue.__wbg_set_wasm(exports);
  glue.__wbindgen_init_externref_table();
  isLoaded = true;
}

/** A C++ or Rust symbol with its whole signature. Any other name is returned as it is. */
export function demangle(symbol: string): string {
  if (!/^_{1,2}[ZR]/.test(symbol)) return symbol;
  if (!isLoaded) load();
  try {
    // Where it fails, it gives the symbol back without its underscore.
    const name = glue.demangle_any(symbol);
    return symbol.endsWith(name) ? symbol : name;
  } catch {
    isLoaded = false; // A trap, such as a stack overflow, leaves the instance unusable.
    return symbol;
  }
}

/** A function as a person would name it. */
export interface FunctionName {
  /** `Domain::x`, `parallel region in main`. */
  text: string;
  /** All but `function` are made by the compiler, and their text is a phrase. */
  kind: 'function' | 'parallel-region' | 'target-region' | 'task' | 'lambda' | 'main-program';
  /** For an OpenMP region, the function that it was taken out of, where the symbol tells. */
  host?: string;
}

const functionNames = new Map<string, FunctionName>();

/** `file` is a source of the function. Only that tells Fortran's `step_` from a C function of that name. */
export function functionNameOf(symbol: string, file?: string): FunctionName {
  const decorated = /^([a-z][a-z\d_]*)(?:_|\.\d+)(\..*)?$/.exec(symbol);
  if (decorated && file !== undefined && languageOf(file) === 'fortran') {
    const [, text = '', suffix = ''] = decorated;
    return openMpName(text + suffix) ?? { kind: 'function', text };
  }
  let name = functionNames.get(symbol);
  if (name === undefined) {
    if (functionNames.size > 50_000) functionNames.clear();
    name = openMpName(symbol) ?? otherName(symbol);
    functionNames.set(symbol, name);
  }
  return name;
}

export const readableName = (symbol: string, file?: string): string =>
  functionNameOf(symbol, file).text;

export function parallelRegionIn(host: string | undefined): FunctionName {
  return regionName('parallel-region', 'parallel region', host);
}

function regionName(kind: FunctionName['kind'], what: string, host = ''): FunctionName {
  return host ? { kind, text: `${what} in ${host}`, host } : { kind, text: what };
}

function openMpName(symbol: string): FunctionName | undefined {
  const parallel = /^(.*?)\.(?:omp_outlined|_omp_fn|\.?omp_par)/.exec(symbol);
  if (parallel) return parallelRegionIn(readableName(parallel[1] ?? ''));
  const target = /^__omp_offloading_[\da-f]+_[\da-f]+_(.*)_l\d+/.exec(symbol);
  if (target) return regionName('target-region', 'target region', readableName(target[1] ?? ''));
  return symbol.startsWith('.omp_task_entry.') ? regionName('task', 'OpenMP task') : undefined;
}

function otherName(symbol: string): FunctionName {
  if (/^(?:_QQmain$|MAIN__(?:$|\.))/.test(symbol))
    return { kind: 'main-program', text: 'main program' };
  const text = flangName(symbol) ?? gfortranName(symbol) ?? swiftName(symbol) ?? plainName(symbol);
  if (text !== undefined) return { kind: 'function', text };
  return leadingNames(symbol) ?? { kind: 'function', text: symbol };
}

/** flang's `_QMgridFstepPinner`: capitals mark a module, a submodule, a host and the procedure. */
function flangName(symbol: string): string | undefined {
  if (!/^_Q(?:[MSF][a-z\d_]*)*P[a-z\d_]+$/.test(symbol)) return undefined;
  return symbol.slice(2).split(/[A-Z]/).filter(Boolean).join('::');
}

/** gfortran's `__grid_MOD_step`. A submodule follows its module after a dot, and a clone has a suffix. */
function gfortranName(symbol: string): string | undefined {
  const [, scope, name] = /^__([a-z][a-z\d_.]*)_MOD_([a-z][a-z\d_]*)(?:$|\.)/.exec(symbol) ?? [];
  return scope && `${scope.replaceAll('.', '::')}::${name}`;
}

/**
 * A plain Swift function or method, `$s4main4GridV4stepyyF`: a module, types and a name, each after
 * its length. Swift's other symbols stay as they are.
 */
function swiftName(symbol: string): string | undefined {
  if (!/^_?\$[sS]\d.*F$/.test(symbol)) return undefined;
  const names = [];
  for (let rest = symbol.replace(/^_?\$./, ''), length; (length = /^[1-9]\d*/.exec(rest)?.[0]);) {
    const end = length.length + Number(length);
    names.push(rest.slice(length.length, end));
    const isType = names.length > 1 && /^[VCO]\d/.test(rest.slice(end));
    if (names.length > 1 && !isType)
      return /^[VCOP]/.test(rest.slice(end)) ? undefined : names.join('.');
    rest = rest.slice(isType ? end + 1 : end);
  }
  return undefined;
}

/** Swift quotes the names that it has demangled. */
function plainName(symbol: string): string | undefined {
  const name = demangle(symbol).replace(/^"(.*)"$/, '$1');
  if (name === symbol) return undefined;
  return withoutSignature(withoutTrait(name).replaceAll('::<', '<'));
}

/** Rust's `<Grid>::step` and `<Grid as Solver>::step` are both `Grid::step`. */
function withoutTrait(name: string): string {
  if (!name.startsWith('<')) return name;
  let depth = 0;
  let typeEnd: number | undefined;
  for (const { 0: token, index } of name.matchAll(/->|[<>]| as /g)) {
    if (token === '<') depth++;
    else if (token === ' as ' && depth === 1) typeEnd ??= index;
    else if (token === '>' && --depth === 0)
      return name.slice(1, typeEnd ?? index) + name.slice(index + 1);
  }
  return name;
}

/** New C++ can defeat the demangler. The scopes and the name still stand in front, each after its length. */
function leadingNames(symbol: string): FunctionName | undefined {
  const [start, isLocal, isStd] = /^_{1,2}Z(Z*)[LN]?[KVRO]*(St)?(?=\d)/.exec(symbol) ?? [];
  if (start === undefined) return undefined;
  const names = isStd ? ['std'] : [];
  for (let rest = symbol.slice(start.length), length; (length = /^[1-9]\d*/.exec(rest)?.[0]);) {
    const end = length.length + Number(length);
    names.push(rest.slice(length.length, end));
    rest = start.includes('N') ? rest.slice(end) : '';
  }
  const text = names.join('::');
  return isLocal ? { kind: 'lambda', text: `lambda in ${text}` } : { kind: 'function', text };
}

/** Drops the parameter list and what follows it. */
export function withoutSignature(name: string): string {
  const close = /\)(?: const| volatile| &+| \[clone [^\]]*\])*$/.exec(name)?.index ?? -1;
  for (let at = close, depth = 0; at > 0; at--) {
    if (name[at] === ')') depth++;
    if (name[at] === '(' && --depth === 0) return name.slice(0, at);
  }
  return name;
}
