// Reads what a run wrote: to its two streams, and to files in its folder.
import { isUtf8 } from 'node:buffer';
import { readFile, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { compileMeasure } from '../../harness/config/pattern.js';
import type { OutputFiles } from '../../harness/run/sample.js';
import { hashOf, stampOf } from '../../support/files.js';
import { splitLines } from '../../support/text.js';
import type { Output } from './outputs.js';
import { withinTime } from '../../harness/run/measure.js';

/** Every run's output is held until the end, so larger ones are compared by their hash. */
const mostTextBytes = 4 << 20;

export type Stamps = Map<string, string | undefined>;

export async function stampsIn(folder: string): Promise<Stamps> {
  const stamps: Stamps = new Map();
  for (const name of await readdir(folder, { recursive: true })) {
    stamps.set(name, stampOf(path.join(folder, name)));
  }
  return stamps;
}

/** The files that differ from `before`, and the streams. What `measure` finds is meant to differ. */
export async function captureOutput(
  streams: OutputFiles,
  folder: string,
  before: Stamps,
  measure: string | undefined,
): Promise<Output> {
  const output = new Map<string, string[]>();
  const withoutSample = (text: string): string =>
    measure === undefined
      ? text
      : withinTime(measure, () =>
          text.replace(compileMeasure(measure), (match: string, ...groups: unknown[]) =>
            groups
              .slice(0, 2)
              .filter((group) => typeof group === 'string' && group !== '')
              .reduce<string>((rest, group) => rest.replace(String(group), '…'), match),
          ),
        );
  output.set('standard output', linesOf(withoutSample(await textOf(streams.stdout))));
  output.set('standard error', linesOf(withoutSample(await textOf(streams.stderr))));
  for (const [name, stamp] of await stampsIn(folder)) {
    if (stamp === undefined || stamp === before.get(name)) continue;
    output.set(name, linesOf(await textOf(path.join(folder, name))));
  }
  return output;
}

const linesOf = (text: string): string[] => splitLines(text).filter((line) => line.trim() !== '');

async function textOf(file: string): Promise<string> {
  const { size } = await stat(file);
  const bytes = size > mostTextBytes ? undefined : await readFile(file);
  if (bytes && isUtf8(bytes) && !bytes.includes(0)) return bytes.toString();
  // In letters, so that it is one word, and no number to take a difference of.
  const word = (await hashOf([file]))
    .slice(0, 24)
    .replace(/\d/g, (digit) => 'ghijklmnop'.charAt(Number(digit)));
  return `data with the checksum ${word}`;
}
