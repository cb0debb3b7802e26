// Sets a build up so that its compilers and archivers note their command lines.
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { findCompilers } from '../compilers.js';
import { LIBRARY_SOURCE } from './library.js';
import type { Tool } from './model.js';

/** Flags for each call of one kind of compiler. */
export interface Addition {
  tool: Tool;
  flags: readonly string[];
}

/** The library, kept for this process's further builds. */
let compiled: Buffer | undefined;

/**
 * The changes to `base` under which a build's tools note their calls in `folder`. Undefined where
 * that cannot work: off Linux, without a C compiler, or in a folder that nothing can be loaded from.
 */
export async function recorderEnvironment(
  folder: string,
  base: NodeJS.ProcessEnv,
  addition?: Addition,
): Promise<NodeJS.ProcessEnv | undefined> {
  if (process.platform !== 'linux' || /[\s:]/.test(folder)) return undefined;
  const library = path.join(folder, 'record.so');
  const env = {
    LD_PRELOAD: [base.LD_PRELOAD, library].filter(Boolean).join(':'),
    FAROS_RECORD: folder,
    FAROS_ADD_TO: addition?.tool,
    FAROS_ADD: addition?.flags.join('\n'),
    // A sanitized program that the build runs would refuse to start after another library.
    ASAN_OPTIONS: ['verify_asan_link_order=0', base.ASAN_OPTIONS].filter(Boolean).join(':'),
  };
  if (compiled) await writeFile(library, compiled);
  else if (await makeWithAnyCompiler(library)) compiled = await readFile(library);
  else return undefined;
  return env;
}

async function makeWithAnyCompiler(library: string): Promise<boolean> {
  if (await makeLibrary('cc', library)) return true;
  for (const { command, language } of await findCompilers()) {
    if (language === 'c' && (await makeLibrary(command, library))) return true;
  }
  return false;
}

async function makeLibrary(compiler: string, library: string): Promise<boolean> {
  const args = ['-w', '-shared', '-fPIC', '-x', 'c', '-', '-o', library];
  const env = { CCC_OVERRIDE_OPTIONS: undefined, CCACHE_DISABLE: '1' };
  const options = { reject: false, timeout: 60_000 };
  if ((await execa(compiler, args, { ...options, env, input: LIBRARY_SOURCE })).failed)
    return false;
  // The loader complains of a cross compiler's library, and of one on a noexec mount.
  const loaded = await execa('/bin/sh', ['-c', ':'], { ...options, env: { LD_PRELOAD: library } });
  return !loaded.failed && loaded.stderr === '';
}
