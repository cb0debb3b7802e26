// The variables by which a Makefile chooses a compiler, a programming model, OpenMP and MPI.
import { getOrAdd, unique } from '../../support/collections.js';
import type { Compiler } from '../../toolchain/compilers.js';
import type { DryRun } from './dry-run.js';
import {
  isMpiSwitch,
  isMpiWrapper,
  isOpenMPFlag,
  isOpenMPSwitch,
  isOpenMPValue,
  languageOfCompiler,
} from './names.js';
import type { BuildOption, Settings } from './plan.js';
import { locate } from './tools.js';

export type Ask = (settings: Settings) => Promise<DryRun>;

/** Each variable that the makefiles test, with the values that they know of it. */
export function testedVariables({ text, variables }: DryRun): Map<string, string[]> {
  const tested = new Map<string, string[]>();
  const add = (name: string, values: string[]): void =>
    void tested.set(name, unique([...getOrAdd(tested, name, () => []), ...values]));
  for (const [, test = ''] of text.matchAll(/^\s*(?:else\s+)?ifn?eq\b(.*)/gm)) {
    const [, name] = /\$[({](\w+)[)}]/.exec(test) ?? [];
    const words = test.replace(/\$[({]\w+[)}]|\$\(\w+ /g, '').match(/[\w+.-]+/g);
    if (name) add(name, words ?? []);
  }
  for (const [, name = ''] of text.matchAll(/^\s*(?:else\s+)?ifn?def\s+(\w+)/gm)) add(name, []);
  // As in $(FLAGS_$(COMPILER)).
  for (const [, prefix = '', name = ''] of text.matchAll(/\$[({](\w+)\$[({](\w+)[)}][)}]/g)) {
    const named = [...variables.keys()].filter(
      (each) => each.startsWith(prefix) && each !== prefix,
    );
    add(
      name,
      named.map((each) => each.slice(prefix.length)),
    );
  }
  return tested;
}

const vendors = { gcc: /^(?:gnu|gcc|gfortran)$/i, llvm: /^(?:llvm|clang|flang)$/i };

/** The options that both builds need. Those of `given` keep their values. */
export async function makeOptions(
  ask: Ask,
  given: Settings,
  asked?: Compiler,
): Promise<BuildOption[]> {
  const run = await ask(given);
  const compilers = run.steps.map(({ words: [compiler = ''] }) => compiler);
  const works =
    compilers.length > 0 && compilers.every((each) => languageOfCompiler(each) && locate(each));
  const options: BuildOption[] = [];
  for (const [name, values] of testedVariables(run)) {
    // A variable that is run as the compiler is no option.
    if (compilers.includes(run.variables.get(name) ?? '') && !/COMPILER|TOOLCHAIN/i.test(name))
      continue;
    const vendorOf = ({
      family,
      language,
    }: Pick<Compiler, 'family' | 'language'>): string | undefined =>
      values.find(
        (value) =>
          vendors[family].test(value) && (language === 'fortran') === /fortran|flang/i.test(value),
      ) ?? values.find((value) => vendors[family].test(value));
    const gnu = vendorOf({ family: 'gcc', language: 'c' });
    let value =
      values.find(isOpenMPValue) ?? (asked ? (vendorOf(asked) ?? gnu) : works ? undefined : gnu);
    if (isMpiSwitch(name) && compilers.some((each) => isMpiWrapper(each) && !locate(each))) {
      const hasMpi = ({ steps }: DryRun): boolean =>
        steps.some(({ words }) => isMpiWrapper(words[0] ?? ''));
      value = await firstValue(ask, given, name, offValues(values), (each) => !hasMpi(each));
    }
    if (value !== undefined)
      options.push({ name, value: given[name] ?? value, values: unique([value, ...values]) });
  }
  return options;
}

const offValues = (values: string[]): string[] => unique([...values, 'no', '0', '']);

async function firstValue(
  ask: Ask,
  settings: Settings,
  name: string,
  values: string[],
  isRight: (run: DryRun) => boolean,
): Promise<string | undefined> {
  for (const value of values) {
    const run = await ask({ ...settings, [name]: value });
    if (run.executables.length > 0 && isRight(run)) return value;
  }
  return undefined;
}

/** The settings with which the Makefile itself builds without and with OpenMP, if it has a switch. */
export async function openMPSwitch(
  ask: Ask,
  settings: Settings,
): Promise<{ off: Settings; on: Settings }> {
  const hasOpenMP = ({ flags }: DryRun): boolean => flags.some(isOpenMPFlag);
  for (const [name, values] of testedVariables(await ask(settings))) {
    if (!isOpenMPSwitch(name) || name in settings) continue;
    const on = await firstValue(ask, settings, name, unique([...values, '1', 'yes']), hasOpenMP);
    if (on === undefined) continue;
    const { executables } = await ask({ ...settings, [name]: on });
    // Both builds must leave the file that copy names.
    const isOff = (run: DryRun): boolean =>
      !hasOpenMP(run) && run.executables.join() === executables.join();
    const off = await firstValue(ask, settings, name, offValues(values), isOff);
    return { off: { [name]: off ?? on }, on: { [name]: on } };
  }
  return { off: {}, on: {} };
}
