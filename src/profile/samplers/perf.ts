// Samples with Linux's perf, which needs no hardware counters and no privileges for user code.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { withScratch } from '../../support/scratch.js';
import { readPerfData } from './perf-data.js';
import { STACK_BYTES, type Sampler } from './recording.js';

/** The options that this machine's perf takes, or why it cannot sample. */
type Probe = { options: string[] } | { obstacle: string };

const COMMON = ['-e', 'cpu-clock:u', '--no-buildid', '--no-buildid-cache'];
const STACKS = `--call-graph=dwarf,${STACK_BYTES}`;
/** Without --no-bpf-event perf waits a second at its end, but old ones do not know it. */
const CHOICES = [[STACKS, '--no-bpf-event'], [STACKS], []];

let probed: Promise<Probe> | undefined;

/** Completes "perf cannot be used: …". Undefined if it can. */
export async function perfObstacle(): Promise<string | undefined> {
  const probe = await (probed ??= probePerf());
  return 'obstacle' in probe ? probe.obstacle : undefined;
}

export async function perfSampler(
  folder: string,
  rate: number,
  signal: AbortSignal,
): Promise<Sampler> {
  const probe = await (probed ??= probePerf());
  const options = 'options' in probe ? probe.options : [];
  const file = path.join(folder, 'perf.data');
  // A round period would keep step with a program that works by the clock.
  const period = Math.round(1.003e9 / rate);
  return {
    wrapper: [
      'perf',
      'record',
      '--quiet',
      ...COMMON,
      ...options,
      `--count=${period}`,
      '-o',
      file,
      '--',
    ],
    read: () => readPerfData(file, signal),
  };
}

function probePerf(): Promise<Probe> {
  return withScratch(async (folder) => {
    let said = '';
    for (const options of CHOICES) {
      const args = ['record', ...COMMON, ...options, '-o', path.join(folder, 'perf.data')];
      const { failed, code, stderr } = await execa('perf', [...args, '--', '/bin/sh', '-c', ':'], {
        reject: false,
        stdin: 'ignore',
        timeout: 30_000,
      });
      if (!failed) return { options };
      if (code === 'ENOENT') return { obstacle: 'it is not installed' };
      said = stderr.replace(/^Error:\s*/, '').split('\n', 1)[0] ?? '';
    }
    const paranoid = await readFile('/proc/sys/kernel/perf_event_paranoid', 'utf8').catch(() => '');
    if (Number(paranoid) > 2)
      return {
        obstacle: `kernel.perf_event_paranoid is ${Number(paranoid)}, and it needs 2 or less`,
      };
    return { obstacle: said === '' ? 'it fails' : `it says "${said}"` };
  });
}
