import { constants } from 'node:fs';
import { access, readFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { execa } from 'execa';
import { withScratch } from '../../support/scratch.js';

// Node cannot ask for a child's peak memory. The system's time command can, where there is one.

interface Meter {
  command: string[];
  pattern: RegExp;
  bytesPerUnit: number;
}

const METERS: Meter[] = [
  { command: ['/usr/bin/time', '-f', 'peak %M'], pattern: /^peak (\d+)/m, bytesPerUnit: 1024 },
  {
    command: ['/usr/bin/time', '-l'],
    pattern: /(\d+) +maximum resident set size/,
    bytesPerUnit: process.platform === 'darwin' ? 1 : 1024,
  },
];

let found: Promise<Meter | undefined> | undefined;

async function findMeter(): Promise<Meter | undefined> {
  for (const meter of METERS) {
    const [file = '', ...args] = meter.command;
    const { failed, stderr } = await execa(file, [...args, 'true'], {
      reject: false,
      cleanup: false,
    });
    if (!failed && meter.pattern.test(stderr)) return meter;
  }
  return undefined;
}

/** Gives `run` a command to start its process under, and adds the peak memory to its result. */
export async function withPeakMemory<T>(
  run: (wrapper: string[]) => Promise<T>,
): Promise<T & { peakBytes?: number }> {
  const meter = await (found ??= findMeter());
  const hasScratch = await access(os.tmpdir(), constants.W_OK).then(
    () => true,
    () => false,
  );
  if (!meter || !hasScratch) return { ...(await run([])), peakBytes: undefined };
  return withScratch(async (folder) => {
    const report = path.join(folder, 'time');
    const result = await run([...meter.command, '-o', report]);
    const [, peak] = meter.pattern.exec(await readFile(report, 'utf8').catch(() => '')) ?? [];
    return { ...result, peakBytes: Number(peak) * meter.bytesPerUnit || undefined };
  });
}
