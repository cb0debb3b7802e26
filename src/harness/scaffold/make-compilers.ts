// Decides which compiler stands in each of a Makefile's compiler variables.
import type { SourceLanguage } from '../../source/languages.js';
import { unique } from '../../support/collections.js';
import type { Compiler } from '../../toolchain/compilers.js';
import { withoutLauncher, type DryRun } from './dry-run.js';
import { isMpiSwitch, isMpiWrapper, languageOfCompiler } from './names.js';
import type { Settings } from './plan.js';
import { compilerNamed, locate, peerOf, standInFor } from './tools.js';

export interface Toolchain {
  /** By variable. */
  compilers: Map<string, Compiler>;
  /** The variables whose compiler is another than the Makefile's. */
  replaced: Settings;
  /** Has MPI's wrappers run the compiler that was asked for. */
  env: Settings;
  /** The project's MPI wrapper is not installed, and it can do without. */
  dropsMpi: boolean;
  comments: string[];
}

const mpi: Record<SourceLanguage, { wrapper: string; variable: string }> = {
  c: { wrapper: 'mpicc', variable: 'CC' },
  'c++': { wrapper: 'mpicxx', variable: 'CXX' },
  fortran: { wrapper: 'mpifort', variable: 'FC' },
};

export const isMpiFlag = (flag: string): boolean =>
  isMpiSwitch(/^-D(\w+)(?:=1)?$/.exec(flag)?.[1] ?? '');

/** The project keeps each compiler that is installed, unless another was asked for. */
export async function toolchainOf(
  run: DryRun,
  folder: string,
  asked?: Compiler,
): Promise<Toolchain> {
  const used = new Set(run.steps.map(({ words }) => words[0]));
  const chain: Toolchain = {
    compilers: new Map(),
    replaced: {},
    env: {},
    dropsMpi: false,
    comments: [],
  };
  for (const [name, value] of run.variables) {
    const [own = ''] = withoutLauncher(value.trim().split(/\s+/));
    const language = languageOfCompiler(own);
    if (!language || !used.has(own) || !/^\w+$/.test(name)) continue;
    // Make predefines OBJC as `cc` too, so a use of `cc` is no use of that variable.
    if (name === 'OBJC' && !/\bOBJC\b|\.m\b/.test(run.text)) continue;
    const isInstalled = locate(own, folder) !== undefined;
    const wanted = asked && (await peerOf(asked, language));
    const { wrapper, variable } = mpi[language];
    const needsMpi = isInstalled || (!run.flags.some(isMpiFlag) && locate(wrapper) !== undefined);
    let compiler: Compiler;
    if (isMpiWrapper(own) && needsMpi && !(wanted && isMpiWrapper(wanted.command))) {
      compiler = await compilerNamed(isInstalled ? own : wrapper, language);
      if (wanted) {
        compiler.family = wanted.family;
        for (const prefix of ['OMPI', 'MPICH']) chain.env[`${prefix}_${variable}`] = wanted.command;
      }
    } else {
      compiler = wanted ?? (await (isInstalled ? compilerNamed : standInFor)(own, language));
      chain.dropsMpi ||= isMpiWrapper(own) && !isMpiWrapper(compiler.command);
    }
    chain.compilers.set(name, compiler);
    if (compiler.command === own) continue;
    chain.replaced[name] = value.replace(own, () => compiler.command);
    if (!isInstalled && !wanted)
      chain.comments.push(`${own} is not installed, so ${compiler.command} takes its place.`);
  }
  if (chain.dropsMpi) chain.comments.push('MPI is turned off.');
  return { ...chain, comments: unique(chain.comments) };
}
