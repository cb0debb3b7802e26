// A study as a config: one program, with a build for each variant.
import path from 'node:path';
import yaml from 'js-yaml';
import { join, quote } from 'shlex';
import { languageOfSource } from '../source/languages.js';
import { remarkFlag } from '../toolchain/arguments.js';
import { isClang, isIr, type Study } from './prepare.js';
import { TIMER_FILE, TIMER_MEASURE } from './timer.js';
import type { Variant } from './variants.js';

export interface RunPlan {
  /** The program's arguments. */
  args: string[];
  timeout?: number;
  /** The C compiler for the timer, if `main` is timed in-process. */
  timerCompiler?: string;
}

const EXECUTABLE = 'program';

/** IR as the optimizer would get it at -O2, or the back end's work on it, with no IR pass run. */
export const NO_PASSES = ['-O2', '-Xclang', '-disable-llvm-passes'];

const isSource = (word: string): boolean =>
  !word.startsWith('-') && (isIr(word) || languageOfSource(word) !== undefined);
const isLinkerInput = (word: string): boolean => /^[^-].*\.(?:o|a|so[.\d]*|dylib)$/.test(word);

/** The compiler with the shared flags, for one source. */
export function compilerCall({ compiler, common }: Study): string[] {
  const flags = common.filter((word) => !isSource(word) && !isLinkerInput(word));
  return [compiler.command, ...(isClang(compiler) ? ['-Qunused-arguments'] : []), ...flags];
}

export function configText(study: Study, plan: RunPlan): string {
  const { name, variants } = study;
  const { timerCompiler, timeout } = plan;
  const program = {
    build_dir: '.',
    clean: [
      'rm -rf build && mkdir build',
      // Here, so that it is no part of the compile time.
      ...(timerCompiler
        ? [join([timerCompiler, '-O2', '-c', TIMER_FILE, '-o', 'build/timer.o'])]
        : []),
    ],
    build: Object.fromEntries(variants.map((each) => [each.name, buildCommand(study, each, plan)])),
    copy: [`build/${EXECUTABLE}`],
    bin: EXECUTABLE,
    run: runCommand(study, plan),
    ...(timerCompiler && { measure: TIMER_MEASURE, unit: 'µs' }),
    warmup: 1,
    timeout,
  };
  const text = yaml.dump({ [name]: program }, { lineWidth: -1, skipInvalid: true });
  return `# Written by faros study, which replaces it each time. Copy it to keep changes.\n${text}`;
}

/** Runs where the user stands, so that file names among the arguments mean what they seem to. */
export function runCommand({ cwd }: Study, { args }: RunPlan, under: string[] = []): string {
  const call = [...under.map(quote), `"$OLDPWD/${EXECUTABLE}"`, ...args.map(quote)];
  return `cd ${quote(cwd)} && ${call.join(' ')}`;
}

function buildCommand(study: Study, variant: Variant, { timerCompiler }: RunPlan): string {
  const { source, common, cwd, folder, compiler } = study;
  const inBuild = (name: string): string => path.join(folder, 'build', name);
  const units = [source, ...common.filter(isSource)].map((file, index) => ({
    file,
    // A remark file is matched with its compile by the source's name at the end of its own.
    stem: (step = ''): string => inBuild(`${index}${step}-${path.parse(file).name}`),
  }));
  const link = [
    compiler.command,
    ...units.map(({ stem }) => `${stem()}.o`),
    ...common.filter((word) => !isSource(word)),
    ...(variant.kind === 'flags' ? variant.args : []),
    ...(timerCompiler ? [inBuild('timer.o')] : []),
    // With link-time optimization, the remarks come from here.
    ...(isClang(compiler) ? ['-Qunused-arguments', remarkFlag] : []),
    ...['-o', inBuild(EXECUTABLE)],
  ];
  // The further sources may hold Fortran modules that the first one uses.
  const ordered = [...units.slice(1), ...units.slice(0, 1)];
  const compiles = ordered.flatMap(({ file, stem }) => compileCalls(study, variant, file, stem));
  return [['cd', cwd], ...compiles, link].map(join).join(' && ');
}

function compileCalls(
  study: Study,
  { kind, args }: Variant,
  file: string,
  stem: (step?: string) => string,
): string[][] {
  const call = compilerCall(study);
  // A Fortran compiler would write its modules where it runs, which is the user's folder.
  const modules = languageOfSource(file) === 'fortran' ? ['-J', path.dirname(stem())] : [];
  const object = [...modules, '-c', '-o', `${stem()}.o`];
  if (kind === 'flags') return [[...call, ...args, remarkFlag, file, ...object]];
  const [before, after] = [`${stem('-front')}.bc`, `${stem('-opt')}.bc`];
  const remarks = `-pass-remarks-output=${stem('-opt')}.opt.yaml`;
  return [
    // The remark flag makes the front end keep source positions, without any debug information.
    [...call, ...NO_PASSES, remarkFlag, file, '-emit-llvm', '-c', '-o', before],
    [study.opt ?? 'opt', ...args, remarks, before, '-o', after],
    [...call, ...NO_PASSES, remarkFlag, after, ...object],
  ];
}
