import { existsSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { CommandFinder } from '../harness/lookup/commands.js';
import type { Context } from '../process/context.js';
import { studyRootOf } from '../remarks/folders.js';
import { languageOfSource, type SourceLanguage } from '../source/languages.js';
import { UserError } from '../support/errors.js';
import { writeWhole } from '../support/whole-file.js';
import type { CompileCommand } from '../toolchain/command.js';
import { chooseCompiler, familyOf, versionOf, type Compiler } from '../toolchain/compilers.js';
import { describeDifference } from '../toolchain/differences.js';
import { inheritedFlags } from './inherit.js';
import type { Variant } from './variants.js';

export interface StudyRequest {
  source: string;
  variants: Variant[];
  /** Flags, libraries and further sources that all variants share. */
  common: string[];
  compiler?: string;
  /** Whether the study reads clang's passes. One with a pipeline needs clang in any case. */
  needsClang?: boolean;
}

/** What a study is about, with the tools that it needs found and checked. */
export interface Study extends Omit<StudyRequest, 'compiler' | 'needsClang'> {
  /** What the user's relative paths are relative to. */
  cwd: string;
  /** The program's name in the generated config. */
  name: string;
  /** Holds that config, and the harness's folders. */
  folder: string;
  compiler: Compiler;
  /** Present if a variant is a pipeline. */
  opt?: string;
}

export const isIr = (file: string): boolean => /\.(?:ll|bc)$/.test(file);

export const isClang = ({ family, language }: Compiler): boolean =>
  family === 'llvm' && language !== 'fortran';

export async function prepareStudy(request: StudyRequest, context: Context): Promise<Study> {
  const { variants } = request;
  const cwd = context.root;
  const source = path.resolve(cwd, request.source);
  if (!(await stat(source).catch(() => undefined))?.isFile())
    throw new UserError(`${request.source}: there is no such file.`);
  const pipelines = variants.filter(({ kind }) => kind === 'passes');
  const language = isIr(source) ? 'c' : languageOfSource(source);
  if (language === undefined)
    throw new UserError(`${path.basename(source)} is no C, C++, Fortran or LLVM IR file.`);
  const finder = new CommandFinder({ prefer: 'database', compiler: request.compiler }, context);
  const [own] = isIr(source) ? [] : await finder.commandsFor(source);
  const needsClang = request.needsClang === true || pipelines.length > 0;
  const compiler = await compilerFor(language, { ...request, needsClang }, own, context);
  const opt = pipelines.length > 0 ? await findOpt(compiler) : undefined;
  if (opt) for (const variant of pipelines) await checkPipeline(opt, variant, cwd);
  const name = path
    .basename(source)
    .replace(/^\.+|[\\\p{Cc}]/gu, '_')
    .slice(-100);
  const common = [...(own ? inheritedFlags(own, context) : []), ...request.common];
  const folder = studyRootOf(cwd, name);
  await mkdir(folder, { recursive: true });
  await writeWhole(path.join(folder, '.gitignore'), '*\n');
  return { source, cwd, variants, common, name, folder, compiler, opt };
}

/** The compiler that is named, or else the project's own, if it can do what the study needs. */
async function compilerFor(
  language: SourceLanguage,
  { compiler: named, needsClang }: StudyRequest,
  own: CompileCommand | undefined,
  context: Context,
): Promise<Compiler> {
  if (named !== undefined) return namedCompiler(named, language, context.root);
  if (!own) return chooseCompiler(language);
  const isUsable =
    (!needsClang || own.family === 'llvm') && (await versionOf(own.compiler)) !== undefined;
  const compiler = isUsable
    ? await namedCompiler(own.compiler, language, context.root)
    : await chooseCompiler(language, needsClang ? 'llvm' : own.family);
  const { family, command } = compiler;
  const built = own.differences.find((each) => each.kind === 'other-compiler')?.built ?? own.family;
  if (!isUsable && command !== own.compiler) {
    const reason =
      needsClang && own.family === 'gcc' ? 'this study needs clang' : 'that does not start';
    context.warn(
      `The project's compiler is ${own.compiler}, but ${reason}, so ${command} is used.`,
    );
  } else if (built !== family)
    context.warn(describeDifference({ kind: 'other-compiler', built, compiler: command }));
  return compiler;
}

async function namedCompiler(
  compiler: string,
  language: SourceLanguage,
  cwd: string,
): Promise<Compiler> {
  const command = compiler.includes(path.sep) ? path.resolve(cwd, compiler) : compiler;
  if ((await versionOf(command)) === undefined)
    throw new UserError(`The compiler ${compiler} was not found, or does not start.`);
  return { command, language, family: await familyOf(command) };
}

/** The LLVM release that a clang or an opt belongs to. */
export async function releaseOf(tool: string): Promise<number | undefined> {
  const { stdout } = await execa(tool, ['--version'], { reject: false, stdin: 'ignore' });
  return Number(/(?:clang|LLVM) version (\d+)/.exec(stdout ?? '')?.[1]) || undefined;
}

/** Only the opt of clang's own release is sure to read its IR, and to write IR that it reads. */
async function findOpt(compiler: Compiler): Promise<string> {
  const { command } = compiler;
  if (!isClang(compiler))
    throw new UserError(`A pass pipeline needs clang, and the compiler here is ${command}.`);
  const release = await releaseOf(command);
  const { stdout: beside } = await execa(command, ['-print-prog-name=opt'], { reject: false });
  for (const opt of [...(existsSync(beside) ? [beside] : []), `opt-${release}`, 'opt']) {
    if (release !== undefined && (await releaseOf(opt)) === release) return opt;
  }
  throw new UserError(
    `A pass pipeline needs the opt of LLVM ${release}, to match ${command}, and there is none beside it or on PATH. Install it (apt install llvm-${release}), or name another clang with --compiler.`,
  );
}

async function checkPipeline(opt: string, { text, args }: Variant, cwd: string): Promise<void> {
  const options = { cwd, input: '', reject: false };
  const { failed, stderr } = await execa(opt, [...args, '-disable-output'], options);
  if (!failed) return;
  const reason = stderr
    .split('\n')[0]
    ?.replace(/^\S*opt[\w.-]*: /, '')
    .replace(/\.$/, '');
  const hint = /unknown (?:function|cgscc|loop) pass/.test(stderr)
    ? ' The first pass sets the level for the rest: nest others, as in function(sroa),cgscc(inline).'
    : '';
  throw new UserError(
    `opt rejects the pipeline ${text}: ${reason}.${hint} "${opt} --print-passes" lists the passes.`,
  );
}
