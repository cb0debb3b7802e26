import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { compareText } from '../../support/text.js';
import type { Step } from '../record/model.js';
import { compilesIn } from '../record/steps.js';
import { isCompilerProbe } from './products.js';

export const compileSchema = z.object({
  directory: z.string(),
  file: z.string(),
  output: z.string(),
  arguments: z.array(z.string()),
});

/** An entry of compile_commands.json. */
export type Compile = z.infer<typeof compileSchema>;

/** Clang before 14 rejects the flags that record compiles, with this in its message. */
export const REJECTION =
  /(?:unsupported option|unknown argument).*(?:no-unused-arguments|gen-cdb-fragment)/;

/**
 * The environment under which every clang notes its compiles in `folder`, whose path may have no
 * space. The flags go in front, since all after a `--` is a file, and are exempt from the warning
 * about unused arguments, which -Werror turns into a failed link.
 */
export function recordingEnvironment(folder: string, existing = ''): NodeJS.ProcessEnv {
  const flags = [
    '--start-no-unused-arguments',
    '-gen-cdb-fragment-path',
    folder,
    '--end-no-unused-arguments',
  ];
  const edits = flags.toReversed().map((flag) => `^${flag}`);
  return { CCC_OVERRIDE_OPTIONS: `# ${existing.replace(/^#/, '')} ${edits.join(' ')}` };
}

/** The compiles that clang itself noted, without preprocessor runs and a build system's probes. */
export function readCompiles(folder: string): Compile[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => parseFragment(path.join(folder, name)) ?? [])
    .filter(({ output, arguments: args }) => !/^-$|\.d$/.test(output) && !args.some(isNoCompile))
    .filter((compile) => existsSync(sourceOf(compile)) && !isCompilerProbe(compile.directory))
    .map(asObjectCompile);
}

/** These variables matter only to a link, or differ from one terminal to the next. */
const isForCompile = ([name]: [string, string]): boolean =>
  !/^(?:PATH|LIBRARY_PATH|LD_RUN_PATH)$/.test(name);

/** A build's compiles. `noted` adds those of a clang that preloads nothing, such as a static one. */
export function compilesOf(steps: readonly Step[], noted: readonly Compile[]): Compile[] {
  const recorded = steps
    .filter(({ tool }) => tool !== 'other')
    .flatMap(compilesIn)
    .map(({ directory, source, output, env, program, arguments: args }) => {
      const settings = Object.entries(env)
        .filter(isForCompile)
        .map((entry) => entry.join('='));
      const launcher = settings.length > 0 ? ['env', ...settings] : [];
      return {
        directory,
        file: source,
        output,
        arguments: [...launcher, program, ...args, '-o', output],
      };
    });
  const sources = new Set(recorded.map(sourceOf));
  return [...recorded, ...noted.filter((compile) => !sources.has(sourceOf(compile)))].sort(
    (a, b) => compareText(sourceOf(a), sourceOf(b)) || compareText(a.output, b.output),
  );
}

const isNoCompile = (argument: string): boolean =>
  argument === '-E' || argument === '-fsyntax-only';

export const sourceOf = ({ directory, file }: Compile): string => path.resolve(directory, file);

function parseFragment(file: string): Compile | undefined {
  try {
    return compileSchema.parse(JSON.parse(readFileSync(file, 'utf8').replace(/,\s*$/, '')));
  } catch {
    // A compiler is still writing it, or was killed.
    return undefined;
  }
}

/** A command that also links is noted without the `-c` that would repeat its compile alone. */
function asObjectCompile(compile: Compile): Compile {
  const args = compile.arguments.filter(
    (argument) => !/^--(start|end)-no-unused-arguments$/.test(argument),
  );
  return {
    ...compile,
    arguments: args.includes('-c') || args.includes('-S') ? args : [...args, '-c'],
  };
}

const stemOf = (file: string): string => file.replace(/\.[^./\\]*$/, '');

/** A remark or statistics file's path without its extensions. */
export const stemOfProduct = (file: string): string =>
  file.replace(/\.(opt\.\w+|stats|\w+\.opt-record\.json\.gz)$/, '');

/** Where a compile writes its remarks, less the extensions. */
function productStemOf({ directory, output, arguments: args }: Compile): string {
  const named = args.findLast((argument) => argument.startsWith('-foptimization-record-file='));
  return path.resolve(
    directory,
    named ? stemOfProduct(named.slice(named.indexOf('=') + 1)) : stemOf(output),
  );
}

/** The remark and statistics files that a compile may write. */
export function productsOf(compile: Compile): string[] {
  const gcc = `${path.extname(compile.file)}.opt-record.json.gz`;
  return ['.opt.yaml', '.opt.bitstream', '.stats', gcc].map((end) => productStemOf(compile) + end);
}

/** Gives a function that tells the working directory of the compile that wrote a remark file. */
export function directoryFinder(compiles: Compile[]): (remarkFile: string) => string | undefined {
  const byStem = new Map(compiles.map((compile) => [productStemOf(compile), compile.directory]));
  return (remarkFile) => {
    const stem = stemOfProduct(remarkFile);
    // A command that also links names the file after the source, not after its temporary object.
    const isNamedAfter = ({ file }: Compile): boolean =>
      `-${path.basename(stem)}`.endsWith(`-${path.parse(file).name}`);
    if (byStem.has(stem)) return byStem.get(stem);
    const folders = new Set(compiles.filter(isNamedAfter).map(({ directory }) => directory));
    if (folders.has(path.dirname(remarkFile))) return path.dirname(remarkFile);
    return folders.size === 1 ? [...folders][0] : undefined;
  };
}
