// What a build's machine code is, apart from debug information, and whether it uses OpenMP.
import { createHash, type Hash } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import { hashOf } from '../../support/files.js';
import { realPath, walk } from '../../support/walk.js';
import type { CodeFacts } from '../../timing/model.js';
import type { Compiled } from '../../toolchain/build/commands.js';
import { changedSince } from '../../toolchain/build/products.js';
import { sectionsOf, type Section } from '../../toolchain/elf.js';
import type { Build, Program } from '../config/model.js';
import { programPaths } from '../paths.js';
import { outputTest } from './inputs.js';

const [SHT_NOTE, SHT_NOBITS, SHF_ALLOC] = [7, 8, 2];
const CHUNK_BYTES = 1 << 22;

/**
 * The entry points of LLVM's, Intel's, GCC's, NVIDIA's, Cray's and IBM's runtimes, and what a
 * stripped copy of one still holds. `omp_get_wtime` and its like make no region, and do not count.
 */
const RUNTIME = /__kmpc_|__tgt_|GOMP_|KMP_AFFINITY|__nvomp_|_mp_penter|_cray\$mt_|_xlsmp/;
const LONGEST_MARK = 16;
const OPENMP_FLAG = /(?<![\w-])-(?:[fq](no-)?i?openmp|mp)(?![\w-])/g;
const OPENMP_NAME = /(?<![a-z]|(?:no|non|without)[^a-z])(?:omp|openmp)(?![a-z]|[^a-z]off)/i;

interface Code {
  hash: string;
  hasOpenMP: boolean;
  /** Among them those of the libraries that it needs. */
  names: string[];
}

/**
 * Of the files in `stage`, and of the project's shared libraries that they may load from
 * where they were built. Undefined unless the executable is a 64-bit ELF file.
 */
export async function codeFactsOf(
  root: string,
  program: Program,
  build: Build,
  stage: string,
  { compiles, startedAt }: Compiled,
): Promise<CodeFacts | undefined> {
  const executable = path.join(stage, program.bin);
  const main = await readCode(executable);
  if (!main) return undefined;
  const { buildDir } = programPaths(root, program);
  const isOutput = outputTest(root, program);
  const files = (await walk(stage, () => true)).filter((file) => file !== realPath(executable));
  for (const library of await walk(buildDir, (name) => /\.so(\.\d+)*$/.test(name))) {
    if (isOutput(library)) continue;
    const stem = path.basename(library).replace(/(\.\d+)*$/, '');
    const isNeeded = main.names.some((name) => path.basename(name).startsWith(stem));
    if (isNeeded || (await changedSince(library, startedAt))) files.push(library);
  }
  const hash = createHash('sha256').update(main.hash);
  let { hasOpenMP } = main;
  for (const file of files) {
    const code = await readCode(file);
    hash.update(code?.hash ?? (await hashOf([file])));
    hasOpenMP ||= code?.hasOpenMP ?? false;
  }
  // A build's commands may hold the flag too, but only its recorded compiles tell whether it is undone.
  const asked =
    compiles.length > 0 ? compiles.map((compile) => compile.arguments.join(' ')) : build.commands;
  const isMeant = OPENMP_NAME.test(build.name) || asked.some(asksForOpenMP);
  return {
    hash: hash.digest('hex'),
    openmp: hasOpenMP ? 'present' : isMeant ? 'missing' : 'absent',
  };
}

/** The last of the flags decides, as in `-fopenmp -fno-openmp`. */
function asksForOpenMP(command: string): boolean {
  const last = [...command.matchAll(OPENMP_FLAG)].at(-1);
  return last !== undefined && last[1] === undefined;
}

async function readCode(file: string): Promise<Code | undefined> {
  const handle = await open(file);
  try {
    // Notes hold the build ID, which changes with the debug information.
    const loaded = (await sectionsOf(handle)).filter(
      ({ type, flags }) => flags & SHF_ALLOC && type !== SHT_NOTE,
    );
    if (loaded.length === 0) return undefined;
    const hash = createHash('sha256');
    const code = { hasOpenMP: false, names: [] as string[] };
    for (const section of loaded) {
      hash.update(`${section.name} ${section.size}\n`);
      if (section.type === SHT_NOBITS) continue;
      await scan(handle, section, hash, (text) => {
        code.hasOpenMP ||= RUNTIME.test(text);
        if (section.name === '.dynstr')
          code.names.push(...text.split('\0').filter((name) => name.includes('.so')));
      });
    }
    return { ...code, hash: hash.digest('hex') };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  } finally {
    await handle.close();
  }
}

/** Hashes a section of any size, and shows it as text in pieces that overlap. */
async function scan(
  handle: FileHandle,
  { offset, size }: Section,
  hash: Hash,
  visit: (text: string) => void,
): Promise<void> {
  const buffer = Buffer.alloc(Math.min(size, CHUNK_BYTES));
  let text = '';
  for (let done = 0; done < size;) {
    const length = Math.min(buffer.length, size - done);
    const { bytesRead } = await handle.read(buffer, 0, length, offset + done);
    if (bytesRead === 0) throw new RangeError('The file ends inside a section.');
    hash.update(buffer.subarray(0, bytesRead));
    visit((text = text.slice(-LONGEST_MARK) + buffer.toString('latin1', 0, bytesRead)));
    done += bytesRead;
  }
}
