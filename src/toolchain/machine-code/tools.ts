// The disassembler and the reader of line tables: LLVM's where it is installed, or else binutils'.
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { UserError } from '../../support/errors.js';
import type { Architecture } from './model.js';

export interface Tool {
  command: string;
  isLlvm: boolean;
}

const jobs = {
  disassembler: { llvm: 'llvm-objdump', binutils: 'objdump' },
  symbolizer: { llvm: 'llvm-symbolizer', binutils: 'addr2line' },
};
const targets = {
  'x86-64': { node: 'x64', prefix: 'x86_64-linux-gnu-' },
  aarch64: { node: 'arm64', prefix: 'aarch64-linux-gnu-' },
};

/** Of LLVM's, the newest in the first folder of PATH that has one, since an old one does not know new instructions. */
export async function findTool(job: keyof typeof jobs, architecture: Architecture): Promise<Tool> {
  const { llvm, binutils } = jobs[job];
  const folders = (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter((each) => path.isAbsolute(each));
  const listings = await Promise.all(folders.map((folder) => readdir(folder).catch(() => [])));
  const versionOf = (name: string): number => Number(name.slice(llvm.length + 1));
  for (const listing of listings) {
    const [newest] = listing
      .filter((name) => name.replace(/-\d+$/, '') === llvm)
      .sort((a, b) => versionOf(b) - versionOf(a));
    if (newest) return { command: newest, isLlvm: true };
  }
  const names = listings.flat();
  const { node, prefix } = targets[architecture];
  const isUsable = process.arch === node || job === 'symbolizer';
  const command = [prefix + binutils, ...(isUsable ? [binutils] : [])].find((name) =>
    names.includes(name),
  );
  if (command) return { command, isLlvm: false };
  throw new UserError(
    `Reading ${architecture} machine code needs ${llvm} or ${isUsable ? '' : prefix}${binutils}, and neither is on PATH. Install LLVM or binutils, or load its module.`,
  );
}

/** Runs a tool, and passes on each line of its output as it comes. */
export async function runTool(
  { command }: Tool,
  args: string[],
  { input = '', signal }: { input?: string; signal: AbortSignal },
  onLine: (line: string) => void,
): Promise<void> {
  signal.throwIfAborted();
  const child = execa(command, args, {
    input,
    // With this variable set, both families would ask a server for debug information.
    env: { LC_ALL: 'C', DEBUGINFOD_URLS: undefined, LLVM_SYMBOLIZER_OPTS: undefined },
    buffer: { stdout: false },
    cancelSignal: signal,
    reject: false,
  });
  createInterface({ input: child.stdout, crlfDelay: Infinity }).on('line', onLine);
  const { failed, stderr, shortMessage } = await child;
  signal.throwIfAborted();
  if (failed) throw new UserError(`${command} failed: ${stderr.trim() || shortMessage}`);
}
