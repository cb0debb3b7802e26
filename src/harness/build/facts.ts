import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { hashOf } from '../../support/files.js';
import { realPath, walk } from '../../support/walk.js';
import type { BuildFacts } from '../../timing/model.js';
import type { Compile } from '../../toolchain/build/compiles.js';
import { readElf } from '../../toolchain/elf.js';
import type { Program } from '../config/model.js';

/** What the files in a bin folder say of themselves. Undefined if the executable is not there. */
export async function executableFacts(
  { bin, copy }: Program,
  binDir: string,
): Promise<BuildFacts | undefined> {
  const executable = path.join(binDir, bin);
  const stats = await stat(executable).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  const libraries = copy
    .map((entry) => path.join(binDir, path.basename(entry)))
    .filter((file) => /\.(so(\.\d+)*|dylib|dll)$/.test(file) && existsSync(file));
  const { textBytes, producers } = await readElf(executable);
  return {
    executableHash: await hashOf([executable]),
    librariesHash: libraries.length > 0 ? await hashOf(libraries) : undefined,
    executableBytes: stats.size,
    textBytes,
    // The C library's start-up code puts GCC's name into every executable.
    compiler:
      producers.find((name) => !/^(GCC|Linker):/.test(name)) ??
      producers.findLast((name) => name.startsWith('GCC')),
  };
}

/** A folder in `copy` may also hold what compilers leave behind, which no run reads. */
const BY_PRODUCT = /\.(?:o|a|s?mod|gcno|stats|opt\.(?:yaml|bitstream)|opt-record\.json\.gz)$/;

/** Taken of a build's files before they are installed, since a run may write to those in bin/. */
export async function dataHashOf({ bin }: Program, stage: string): Promise<string> {
  const hash = createHash('sha256');
  for (const file of await walk(stage, (name) => !BY_PRODUCT.test(name))) {
    const name = path.relative(realPath(stage), file);
    if (name !== path.normalize(bin)) hash.update(`${name}\0${await hashOf([file])}\n`);
  }
  return hash.digest('hex');
}

export function isSameExecutable(a: BuildFacts | undefined, b: BuildFacts | undefined): boolean {
  return (
    a?.executableHash !== undefined &&
    a.executableHash === b?.executableHash &&
    a.librariesHash === b.librariesHash
  );
}

/**
 * Names the compiler of most of a build's sources. `signed` is the name in the executable, which
 * flang leaves to the C library's GCC.
 */
export async function compilerOf(
  compiles: readonly Compile[],
  signed: string | undefined,
): Promise<string | undefined> {
  if (signed !== undefined && !signed.startsWith('GCC')) return signed;
  const counts = new Map<string, number>();
  for (const { arguments: words } of compiles) {
    const compiler = words.find((word) => word !== 'env' && !/^\w+=/.test(word)) ?? '';
    counts.set(compiler, (counts.get(compiler) ?? 0) + 1);
  }
  const [compiler] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (compiler === undefined) return signed;
  const version = await firstLineOf(compiler, ['--version']);
  return /[cf]lang/i.test(version ?? '') ? version : (signed ?? version);
}

export function revisionOf(cwd: string, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  return firstLineOf('git', ['describe', '--always', '--dirty', '--abbrev=40', '--exclude=*'], {
    cwd,
    env,
  });
}

async function firstLineOf(
  file: string,
  args: string[],
  options: { cwd?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<string | undefined> {
  const { failed, stdout } = await execa(file, args, {
    ...options,
    reject: false,
    cleanup: false,
    stdin: 'ignore',
    timeout: 10_000,
  });
  return failed ? undefined : stdout.split('\n')[0];
}
