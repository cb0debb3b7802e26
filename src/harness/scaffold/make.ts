// The builds of a Makefile: its own, with variables set on the command line.
import path from 'node:path';
import { quote } from 'shlex';
import { languageOfSource } from '../../source/languages.js';
import { getOrAdd, unique, uniqueBy } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { isOptimized, remarkFlag } from '../../toolchain/arguments.js';
import { chooseCompiler, type Compiler } from '../../toolchain/compilers.js';
import { dryRun, type DryRun } from './dry-run.js';
import { isMpiFlag, toolchainOf, type Toolchain } from './make-compilers.js';
import { makeOptions, openMPSwitch, testedVariables, type Ask } from './make-options.js';
import { isOpenMPFlag, languageOfCompiler, rankOfTarget } from './names.js';
import { wordsOfSettings, type Settings } from './plan.js';
import type { Planned, Project } from './project.js';
import { callsRuntime, guardFlags, openMPUseOf, withHeaders } from './sources.js';
import { askedCompiler, compilerNamed, rejectedFlags, runtimeFlags } from './tools.js';

export async function planForMake(project: Project): Promise<Planned> {
  const { folder, choices } = project;
  const runs = new Map<string, Promise<DryRun>>();
  let goal: string[] = [];
  const ask: Ask = (settings) =>
    getOrAdd(runs, JSON.stringify([settings, goal]), () => dryRun(project, settings, goal));

  const first = await ask(choices.options);
  const { target } = choices;
  if (target !== undefined && first.rules.has(target) && !first.executables.includes(target))
    goal = [target];
  else if (first.executables.length === 0 && first.rules.has('all')) goal = ['all'];
  const language = languageOfSource(first.sources.at(-1) ?? '') ?? 'c';
  const asked =
    choices.compiler === undefined ? undefined : await askedCompiler(choices.compiler, language);
  const options = await makeOptions(ask, choices.options, asked);
  const chosen = {
    ...Object.fromEntries(options.map(({ name, value }) => [name, value])),
    ...choices.options,
  };
  const chain = await toolchainOf(await ask(chosen), folder, asked);
  const common = { ...chosen, ...chain.replaced };
  const { off, on } = await openMPSwitch(ask, common);

  const whole = await ask({ ...common, ...on });
  const targets = targetsOf(whole, project, goal.length > 0);
  const [executable] = targets;
  if (executable !== undefined && targets.length > 1 && whole.rules.has(executable))
    goal = [executable];
  const [seqRun, ompRun] = [await ask({ ...common, ...off }), await ask({ ...common, ...on })];
  const lead = await leadOf(ompRun, chain, asked ?? language);
  const sources = await withHeaders(folder, ompRun.sources);
  const use = openMPUseOf(sources);
  const guards = guardFlags(use, ompRun.flags);
  const stubs = callsRuntime(use, seqRun.flags);
  const rejected = await rejectedBy(chain, ompRun);
  const edit = (flag: string): string => {
    if (chain.dropsMpi && isMpiFlag(flag))
      return flag.endsWith('=1') ? flag.replace(/1$/, '0') : '';
    return rejected.includes(flag) ? '' : flag;
  };
  const isOwn = (flag: string): boolean => isOpenMPFlag(flag) && !rejected.includes(flag);
  const hasOwnOpenMP = ompRun.steps.every(({ words }) => words.some(isOwn));
  const seq = await settingsFor(ask, { ...common, ...off }, chain, {
    edit: (flag) => (isOpenMPFlag(flag) ? '' : edit(flag)),
    added: (compiler) => (stubs ? runtimeFlags(compiler) : []),
  });
  const omp = await settingsFor(ask, { ...common, ...on }, chain, {
    edit,
    added: () => [...(hasOwnOpenMP ? [] : ['-fopenmp']), ...guards],
  });

  // Clang edits its own flags where a recipe spells them out. The harness's edits stay.
  const isClang = lead.family === 'llvm' && lead.language !== 'fortran';
  const left = (await ask(seq)).flags.filter(
    (flag) => isOpenMPFlag(flag) && !runtimeFlags(lead).includes(flag),
  );
  const hasClean = ompRun.rules.has('clean');
  const make = (settings: Settings, edits: string[]): string => {
    const all = [...edits, ...(chain.compilers.size === 0 ? [`+${remarkFlag}`] : [])];
    return [
      ...(isClang && all.length > 0
        ? [`CCC_OVERRIDE_OPTIONS="$CCC_OVERRIDE_OPTIONS ${all.join(' ')}"`]
        : []),
      ...wordsOfSettings(chain.env),
      hasClean ? 'make' : 'make -B',
      ...wordsOfSettings(settings),
      ...goal.map(quote),
    ].join(' ');
  };
  const name = path.basename(executable ?? folder);
  return {
    name,
    lead,
    targets,
    options,
    sources,
    comments: [
      ...chain.comments,
      rejected.length > 0 &&
        `${lead.command} rejects ${rejected.join(' ')}, so the builds leave that out.`,
      guards.length > 0 && `The directives are compiled only with ${guards.join(' ')}.`,
      stubs &&
        `seq ignores the directives, and links the omp_ functions with ${runtimeFlags(lead).join(' ')}.`,
    ].filter((comment) => comment !== false),
    clean: hasClean
      ? ['make', ...wordsOfSettings({ ...chosen, ...on }), 'clean || true'].join(' ')
      : undefined,
    seq: [
      make(
        seq,
        left.filter((flag) => /^[\w=-]+$/.test(flag)).map((flag) => `x${flag}`),
      ),
    ],
    omp: [
      make(
        omp,
        chain.compilers.size === 0 ? ['-fopenmp', ...guards].map((flag) => `+${flag}`) : [],
      ),
    ],
    executable: executable ?? name,
    doubts: [
      executable === undefined &&
        `A dry run of make linked nothing${whole.error ? ` (${whole.error})` : ''}. Name a target or the options that it needs, or put the executable in copy, bin and run.`,
      executable !== undefined &&
        chain.compilers.size === 0 &&
        !isClang &&
        `No variable of the Makefile names its compiler. Add ${remarkFlag} to its flags.`,
      left.length > 0 &&
        !isClang &&
        `The Makefile's recipes spell out ${left.join(' ')}, so seq has OpenMP too. Move it to a variable.`,
    ].filter((doubt) => doubt !== false),
  };
}

/** The chosen executable first. Of equals, the one that is linked last is the main one. */
function targetsOf(
  { executables }: DryRun,
  { folder, choices: { target } }: Project,
  hasGoal: boolean,
): string[] {
  const rank = (file: string): number =>
    [file, path.basename(file)].includes(target ?? '')
      ? -1
      : rankOfTarget(path.basename(file), path.basename(folder));
  const targets = executables.toReversed().sort((a, b) => rank(a) - rank(b));
  if (target !== undefined && !hasGoal && rank(targets[0] ?? '') !== -1) {
    throw new UserError(
      `The Makefile has no target ${target}. It links ${executables.join(', ') || 'nothing'}.`,
    );
  }
  return targets;
}

/** The compiler of the last link, unless that only links the objects of another language. */
async function leadOf(
  run: DryRun,
  chain: Toolchain,
  otherwise: Compiler | Compiler['language'],
): Promise<Compiler> {
  const command = run.steps.findLast(({ words }) => words.some(languageOfSource))?.words[0] ?? '';
  const named = [...chain.compilers.values()].find((each) => each.command === command);
  const language = languageOfCompiler(command);
  if (named ?? language) return named ?? compilerNamed(command, language ?? 'c');
  return typeof otherwise === 'string' ? chooseCompiler(otherwise) : otherwise;
}

/** The project's flags that were written for another compiler. */
async function rejectedBy({ compilers, env }: Toolchain, { steps }: DryRun): Promise<string[]> {
  const rejected: string[] = [];
  for (const compiler of uniqueBy([...compilers.values()], ({ command }) => command)) {
    const flags = steps
      .filter(({ words }) => words[0] === compiler.command)
      .flatMap(({ words }) => words.filter((_, at) => standsAlone(words[at], words[at - 1])));
    rejected.push(...(await rejectedFlags(compiler, unique(flags), env)));
  }
  return unique(rejected);
}

/** A flag that names no file or macro, chooses no output, and is no part of a pair. */
const standsAlone = (word = '', before = ''): boolean =>
  /^-(?!(?:[cSEox]|mllvm|module-dir|-param|arch|target)$|[DUILlMBJX]|Wl,|i(?:nclude|system|quote))./.test(
    word,
  ) && !/^-(?:X|mllvm$)/.test(before);

/** The variables that give a build its edited flags, with ours behind each compiler's name. */
async function settingsFor(
  ask: Ask,
  base: Settings,
  { compilers }: Toolchain,
  { edit, added }: { edit: (flag: string) => string; added: (compiler: Compiler) => string[] },
): Promise<Settings> {
  const run = await ask(base);
  const edited = (value: string): string =>
    value
      .replace(/(\s*)(\S+)/g, (whole, space: string, flag: string) => {
        const next =
          run.flags.includes(flag) || /\$[({]/.test(flag) ? edit(expanded(flag, run)) : flag;
        return next === expanded(flag, run) || next === flag ? whole : next && space + next;
      })
      .trim();
  const settings = { ...base };
  for (const [name, value] of run.variables) {
    if (!/^(?:\.|MAKE|MFLAGS)/.test(name) && edited(value) !== value.trim())
      settings[name] = edited(value);
  }
  const compiles = run.steps.filter(({ words }) => words.some(languageOfSource));
  const level =
    compiles.length > 0 && compiles.every(({ words }) => !isOptimized(words.map(edit)))
      ? ['-O3']
      : [];
  for (const [name, compiler] of compilers) {
    const own = settings[name] ?? run.variables.get(name)?.trim() ?? compiler.command;
    settings[name] = [own, ...level, '-g', remarkFlag, ...added(compiler)].join(' ');
  }
  // A test such as `ifeq ($(CC),gcc)` no longer holds, so what it had set is given as well.
  if ([...testedVariables(run).keys()].some((name) => compilers.has(name))) {
    const { variables } = await ask(settings);
    for (const [name, value] of run.variables) {
      const now = variables.get(name) ?? '';
      if (now !== value && !now.includes(remarkFlag) && !/^(?:\.|MAKE|MFLAGS)/.test(name))
        settings[name] ??= value;
    }
  }
  return settings;
}

/** A flag such as `--arch=$(ARCH)` as the compiler sees it. A word that is a variable alone stays. */
const expanded = (word: string, { variables }: DryRun): string =>
  word.startsWith('-')
    ? word.replace(/\$[({](\w+)[)}]/g, (_, name: string) => variables.get(name) ?? '')
    : word;
