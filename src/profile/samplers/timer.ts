// Samples with a timer, where perf is missing or denied.
import { readFile, readdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { execa } from 'execa';
import { getOrAdd } from '../../support/collections.js';
import { Failure } from '../../support/errors.js';
import { realPath } from '../../support/walk.js';
import { findCompilers } from '../../toolchain/compilers.js';
import { Binary } from '../stacks/binary.js';
import { Tally, timerItself } from '../stacks/tally.js';
import type { Recording, Sampler } from './recording.js';
import { HEADER_BYTES, visitRecords, wordAt } from './records.js';
import { LIBRARY_SOURCE, MAPPING_RECORD, SAMPLE_RECORD } from './timer-source.js';
import { TRACER_SOURCE } from './tracer-source.js';

const MAPS_LINE = /^([\da-f]+)-([\da-f]+) \S+ ([\da-f]+) \S+ \S+ *(.*)$/s;

/** What was compiled, by source, for this process's further runs. */
const compiled = new Map<string, Buffer>();

export interface TimerRequest {
  /** An empty folder that every process of the run can reach. */
  folder: string;
  rate: number;
  /** The run starts an executable that loads no libraries. */
  isStatic: boolean;
  env: NodeJS.ProcessEnv;
}

export async function timerSampler(request: TimerRequest, signal: AbortSignal): Promise<Sampler> {
  const { folder, rate, isStatic, env } = request;
  const wrapper = ['env', `FAROS_SAMPLES=${folder}`, `FAROS_PERIOD=${Math.round(1e9 / rate)}`];
  const product = path.join(folder, isStatic ? 'tracer' : 'timer.so');
  const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(':');
  if (isStatic) {
    await compile(TRACER_SOURCE, [], product);
    wrapper.push(product);
  } else {
    await compile(LIBRARY_SOURCE, ['-shared', '-fPIC', '-pthread', '-ldl'], product);
    wrapper.push(
      `LD_PRELOAD=${joined(product, env.LD_PRELOAD)}`,
      // A sanitized program would refuse to start after another library.
      `ASAN_OPTIONS=${joined('verify_asan_link_order=0', env.ASAN_OPTIONS)}`,
    );
  }
  const trial = await execa('env', [...wrapper.slice(1), '/bin/sh', '-c', ':'], { reject: false });
  if (trial.failed || trial.stderr.includes(path.basename(product))) {
    const remedy = isStatic
      ? 'A static executable is sampled through ptrace. Link it dynamically, or use perf.'
      : 'Set TMPDIR to a folder that libraries can be loaded from, with no space or colon in its path.';
    throw new Failure(
      `The timer sampler does not start: ${trial.stderr.split('\n')[0]}\n${remedy}`,
    );
  }
  return { wrapper, read: () => readSamples(folder, signal) };
}

async function compile(source: string, flags: string[], product: string): Promise<void> {
  const earlier = compiled.get(source);
  if (earlier) return writeFile(product, earlier, { mode: 0o755 });
  let complaint: string | undefined;
  const succeeds = async (compiler: string): Promise<boolean> => {
    const args = ['-w', '-O1', '-x', 'c', '-', '-o', product, ...flags];
    const { failed, stderr } = await execa(compiler, args, {
      env: { CCC_OVERRIDE_OPTIONS: undefined, CCACHE_DISABLE: '1' },
      input: source,
      reject: false,
      timeout: 60_000,
    });
    if (failed) complaint ??= /^.*error.*$/m.exec(stderr)?.[0];
    else compiled.set(source, await readFile(product));
    return !failed;
  };
  if (await succeeds('cc')) return;
  for (const { command } of await findCompilers()) if (await succeeds(command)) return;
  throw new Failure(
    complaint === undefined
      ? 'The timer sampler needs a C compiler, and none is on PATH. Load its module, or install perf.'
      : `The timer sampler does not compile: ${complaint}`,
  );
}

async function readSamples(folder: string, signal: AbortSignal): Promise<Recording> {
  const tally = new Tally();
  const binaries = new Map<string, Promise<Binary>>();
  const names = (await readdir(folder)).filter((name) => name.endsWith('.samples'));
  let [nanoseconds, time] = [0, 0];
  for (const [process, name] of names.entries()) {
    const noteMapping = async (line: string): Promise<void> => {
      const [, from = '', to = '', offset = '', file = ''] = MAPS_LINE.exec(line) ?? [];
      const start = parseInt(from, 16);
      const binary =
        path.dirname(file) === realPath(folder)
          ? timerItself
          : await getOrAdd(binaries, file, () => Binary.open(file));
      const size = parseInt(to, 16) - start;
      tally.map(process, { start, size, offset: parseInt(offset, 16), binary, time: ++time });
    };
    await visitRecords(path.join(folder, name), { signal }, (type, chunk, at, size) => {
      const body = at + HEADER_BYTES;
      if (type === MAPPING_RECORD) return noteMapping(chunk.toString('utf8', body, at + size));
      if (type !== SAMPLE_RECORD) return undefined;
      const word = (index: number): number => wordAt(chunk, body + 8 * index);
      nanoseconds += word(1);
      // Threads on different machines may have the same number.
      const moment = { process, thread: process * 2 ** 32 + word(0), time };
      const [lr, stack] = [chunk.readUIntLE(body + 40, 6), chunk.subarray(body + 48, at + size)];
      tally.add(moment, { pc: word(2), sp: word(3), fp: word(4), lr, stack });
      return undefined;
    });
  }
  return { sampler: 'timer', tally, seconds: nanoseconds / 1e9, hasStacks: true, lost: 0 };
}
