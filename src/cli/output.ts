import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { Option } from 'commander';
import { UserError, messageOf } from '../support/errors.js';

export interface OutputOptions<Format extends string> {
  format: Format;
  output?: string;
}

/** `--format`, whose first choice is the default. */
export function formatOption(formats: readonly string[]): Option {
  return new Option('--format <format>', 'output format').choices(formats).default(formats[0]);
}

export function outputOption(): Option {
  return new Option('-o, --output <file>', 'write the result to a file');
}

/** Writes a piece of the result, and waits while the reader is behind. */
export type Write = (text: string | Buffer) => Promise<void>;

/** Streams a result to the `-o` file, which gets all of it or stays as it was, or else to standard output. */
export async function streamResult(
  file: string | undefined,
  produce: (write: Write) => Promise<void>,
): Promise<void> {
  if (file === undefined) return produceInto(process.stdout, produce);
  const { finished } = await import('node:stream/promises');
  const { writeNamed } = await import('../support/whole-file.js');
  let fault: unknown;
  try {
    await writeNamed(file, async (path) => {
      const stream = createWriteStream(path);
      await once(stream, 'open');
      const written = finished(stream);
      written.catch(() => undefined);
      try {
        await produceInto(stream, produce);
      } catch (error) {
        stream.destroy();
        throw (fault = error);
      }
      stream.end();
      await written;
    });
  } catch (error) {
    throw error === fault ? error : new UserError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}

function produceInto(stream: Writable, produce: (write: Write) => Promise<void>): Promise<void> {
  let hasFailed = false;
  stream.on('error', () => (hasFailed = true));
  return produce(async (text) => {
    if (!hasFailed && !stream.write(text)) await once(stream, 'drain').catch(() => undefined);
  });
}

export function writeResult(file: string | undefined, text: string | Buffer): Promise<void> {
  return streamResult(file, (write) => write(text));
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
