// Collects remarks from a build that was not written to give any.
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { join } from 'shlex';
import type { Context } from '../process/context.js';
import type { RemarkFile } from '../remarks/paths.js';
import { compareText } from '../support/text.js';
import { remarkFlag } from './arguments.js';
import { compileBuild } from './build/commands.js';
import { directoryFinder } from './build/compiles.js';
import { isStatsFile } from './build/products.js';
import { silentCompilers } from './record/silent.js';

/** The environment under which every clang writes remarks. The flag goes before any `--`. */
function clangEnvironment(): NodeJS.ProcessEnv {
  // Under -Werror, a flag that a link has no use for would fail it.
  const edits = ['--start-no-unused-arguments', remarkFlag, '--end-no-unused-arguments'];
  const existing = process.env.CCC_OVERRIDE_OPTIONS ?? '';
  return {
    CCC_OVERRIDE_OPTIONS: [existing, ...edits.toReversed().map((flag) => `^${flag}`)].join(' '),
  };
}

/** GCC looks for its compilers proper in COMPILER_PATH first, whatever name it was started by. */
async function gccEnvironment(folder: string): Promise<NodeJS.ProcessEnv> {
  await mkdir(folder, { recursive: true });
  const own = process.env.COMPILER_PATH;
  const restore = own === undefined ? 'unset COMPILER_PATH' : `COMPILER_PATH=${join([own])}`;
  for (const name of ['cc1', 'cc1plus', 'f951', 'lto1']) {
    const script = `#!/bin/sh\n${restore}\nexec "$("$COLLECT_GCC" -print-prog-name=${name})" "$@" ${remarkFlag}\n`;
    await writeFile(path.join(folder, name), script, { mode: 0o755 });
  }
  return { COMPILER_PATH: [folder, own].filter(Boolean).join(path.delimiter) };
}

/** Runs a build in the context's root, and gives the remark files that it wrote beside its objects. */
export async function collectFromBuild(
  words: readonly string[],
  scratch: string,
  context: Context,
): Promise<RemarkFile[]> {
  const [program = '', ...args] = words;
  const job = {
    scope: join([...words]),
    buildDir: context.root,
    clean: [],
    commands: [[program, ...args] as const],
    env: {
      ...clangEnvironment(),
      ...(await gccEnvironment(path.join(scratch, 'gcc'))),
    },
    log: path.join(scratch, 'build.log'),
    // The output was shown as it came, and the log goes with the scratch folder.
    unkeptLogShows: 'nothing' as const,
    scratch: path.join(scratch, 'compiles'),
    ignore: [],
    addition: { tool: 'flang' as const, flags: [remarkFlag] },
  };
  const { written, compiles, steps } = await compileBuild(job, context);
  const directoryOf = directoryFinder(compiles);
  const files = [...written.keys()].filter((file) => !isStatsFile(file)).sort(compareText);
  for (const warning of silentCompilers(steps, files)) context.warn(warning);
  return files.map((file) => ({ path: file, directory: directoryOf(file) }));
}
