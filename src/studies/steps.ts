import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { progress, type Context } from '../process/context.js';
import { demangle, readableName, functionNameOf } from '../remarks/demangle.js';
import { Failure, UserError } from '../support/errors.js';
import { nearestName } from '../support/nearest.js';
import { withScratch } from '../support/scratch.js';
import { indent } from '../support/text.js';
import { DumpReader, functionsIn } from './dumps.js';
import { History, type FunctionSteps } from './history.js';
import { isClang, releaseOf, type Study } from './prepare.js';
import { NO_PASSES, compilerCall } from './recipe.js';
import type { Variant } from './variants.js';

export interface VariantSteps {
  name: string;
  /** Those that remain come first. */
  functions: FunctionSteps[];
}

/** Names of values make a diff readable, and debug records would bury it. */
const READABLE = ['-fno-discard-value-names', '-g0', '-S', '-emit-llvm'];
/** Up to this size of IR, printing the whole module around every pass takes seconds. */
const SMALL_MODULE = 60_000;

/** The passes that change each function under a variant, or those functions that `wanted` names. */
export async function findSteps(
  study: Study,
  variant: Variant,
  wanted: string | undefined,
  context: Context,
): Promise<VariantSteps> {
  const { compiler, source, cwd } = study;
  if (!isClang(compiler))
    throw new UserError(`--steps needs clang, and the compiler here is ${compiler.command}.`);
  progress(context, `Following the passes of ${study.name} · ${variant.name}`);
  return withScratch(async (scratch) => {
    const [input, output] = [path.join(scratch, 'in.ll'), path.join(scratch, 'out.ll')];
    const isFlags = variant.kind === 'flags';
    const clang = [...compilerCall(study), ...(isFlags ? variant.args : []), ...READABLE, source];
    await follow([...clang, ...NO_PASSES, '-o', input], cwd, context);
    const ir = await readFile(input, 'utf8');
    const symbols = wanted === undefined ? undefined : symbolsOf(wanted, ir);
    const printing = await printingOptions(study, ir, symbols);
    const call = isFlags
      ? [...clang, ...printing.flatMap((option) => ['-mllvm', option])]
      : [study.opt ?? 'opt', ...variant.args, ...printing, '-S', input];

    const history = await History.in(path.join(study.folder, 'steps', variant.name));
    const reader = new DumpReader((version) => {
      if (symbols?.includes(version.symbol) ?? true) history.add(version);
    });
    await follow([...call, '-o', output], cwd, context, (line) => reader.read(line));
    const remaining = reader.finish(await readFile(output, 'utf8'));
    return { name: variant.name, functions: history.list(remaining) };
  });
}

/** After a loop pass LLVM prints the loop alone, unless told otherwise. */
async function printingOptions(
  { compiler }: Study,
  ir: string,
  symbols?: string[],
): Promise<string[]> {
  const options = ['-print-changed', '-print-before-changed'];
  if (symbols) options.push(`-filter-print-funcs=${symbols.join(',')}`);
  if (((await releaseOf(compiler.command)) ?? 0) >= 20)
    return [...options, '-print-loop-func-scope'];
  return symbols || ir.length <= SMALL_MODULE ? [...options, '-print-module-scope'] : options;
}

function symbolsOf(wanted: string, ir: string): string[] {
  const all = [...functionsIn(ir).keys()];
  const symbols = all.filter((symbol) => {
    const { text: name, host } = functionNameOf(symbol);
    return (
      [symbol, name, demangle(symbol)].includes(wanted) ||
      name.endsWith(`::${wanted}`) ||
      host === wanted
    );
  });
  if (symbols.length > 0) return symbols;
  const nearest = nearestName(
    wanted,
    all.map((symbol) => readableName(symbol)),
  );
  throw new UserError(
    `The source defines no function ${wanted}.${nearest ? ` Did you mean ${nearest}?` : ''}`,
  );
}

async function follow(
  [file = '', ...args]: string[],
  cwd: string,
  context: Context,
  onLine?: (line: string) => void,
): Promise<void> {
  context.detail(`$ ${[file, ...args].join(' ')}`);
  const child = execa(file, args, {
    cwd,
    stdin: 'ignore',
    stdout: 'ignore',
    buffer: false,
    reject: false,
    cancelSignal: context.signal,
  });
  const errors: string[] = [];
  try {
    for await (const line of createInterface({ input: child.stderr, crlfDelay: Infinity })) {
      onLine?.(line);
      if (errors.length < 20 && /^(?:\S.*: )?(?:fatal error|error|LLVM ERROR): /.test(line))
        errors.push(line);
    }
  } catch (error) {
    child.kill();
    throw error;
  }
  const { failed, exitCode, signal } = await child;
  context.signal.throwIfAborted();
  if (failed)
    throw new Failure(
      `${file} failed (${signal ?? `status ${exitCode}`}).\n${indent(errors.join('\n'))}`.trimEnd(),
    );
}
