import { stat } from 'node:fs/promises';
import { UserError } from '../../support/errors.js';
import { type Chunks, decodeBytes, cutOff } from '../bytes.js';
import type { Location, Remark, RemarkArg } from '../model.js';
import type { Sink } from '../sink.js';
import { Bitstream, type Block } from './blocks.js';
import { Damage, pastEnd } from './cursor.js';

const blocks = { meta: 8, remark: 9 };
// prettier-ignore
const codes = {
  container: 1, strings: 3, externalFile: 4,
  header: 5, location: 6, hotness: 7, placedArg: 8, arg: 9,
};
// prettier-ignore
const tags = [
  'Unknown', 'Passed', 'Missed', 'Analysis', 'AnalysisFPCommute', 'AnalysisAliasing', 'Failure',
];
const newestVersion = 1;
const mostBytes = 1 << 30;
const mostStrings = 1 << 24;
const mostArgs = 100_000;
const recordsBetweenPauses = 4096;
const useYaml = 'Compile with -fsave-optimization-record=yaml';
const tooLarge = `The bitstream is larger than 1 GB. ${useYaml}.`;

/** Reads LLVM's bitstream. Version 1 has its strings last, so the whole file is held. */
export async function readBitstream(chunks: Chunks, sink: Sink, path: string): Promise<void> {
  const stream = new Bitstream(await gather(chunks, (await stat(path)).size));
  let records = 0;
  try {
    const strings = stringsOf(stream);
    for (const block of stream.blocks()) {
      if (block.id !== blocks.remark) continue;
      if (++records % recordsBetweenPauses === 0) await sink.pause();
      try {
        sink.remark(remarkOf(stream, block, strings));
      } catch (error) {
        if (!(error instanceof Damage)) throw error;
        sink.problem(`Skipped record ${records}: ${error.message}.`);
      }
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const fault = error.message === pastEnd ? cutOff : `damaged: ${error.message}`;
    throw new UserError(`The bitstream is ${fault}.`);
  }
}

async function gather(chunks: Chunks, fileBytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (Math.max(bytes, fileBytes) > mostBytes) throw new UserError(tooLarge);
    pieces.push(chunk);
  }
  return Buffer.concat(pieces);
}

function stringsOf(stream: Bitstream): string[] {
  const meta: { version?: number | undefined; table?: Buffer | undefined } = {};
  for (const block of stream.blocks()) {
    if (block.id !== blocks.meta) continue;
    stream.read(block, (code, [version], blob) => {
      if (code === codes.container) meta.version = version;
      if (code === codes.strings) meta.table = blob;
      if (code === codes.externalFile) {
        throw new UserError(
          `This is the remarks section of an object file: it only points to ${String(blob)}. ${useYaml}.`,
        );
      }
    });
    if ((meta.version ?? 0) > newestVersion) {
      throw new UserError(
        `This is bitstream version ${meta.version}, which is too new. ${useYaml}.`,
      );
    }
    if (meta.table) return split(meta.table);
    if (meta.version === 0) {
      throw new UserError(
        `This bitstream has no strings: clang before 22 keeps them in the object file. ${useYaml}, or use clang 22.`,
      );
    }
  }
  throw new Damage(pastEnd);
}

function split(table: Buffer): string[] {
  const strings: string[] = [];
  for (let at = 0, end; (end = table.indexOf(0, at)) >= 0; at = end + 1) {
    if (strings.length >= mostStrings) throw new Damage('there are too many strings');
    strings.push(decodeBytes(table.subarray(at, end)));
  }
  return strings;
}

function remarkOf(stream: Bitstream, block: Block, strings: readonly string[]): Remark {
  const text = (index: number | undefined): string => {
    const found = strings[index ?? -1];
    if (found === undefined) throw new Damage('it names a string that the file lacks');
    return found;
  };
  const place = (operands: number[], at: number): Location => ({
    file: text(operands[at]),
    line: operands[at + 1] ?? 0,
    column: operands[at + 2] ?? 0,
  });
  const args: RemarkArg[] = [];
  let header: number[] | undefined;
  let location: Location | undefined;
  let hotness: number | undefined;
  stream.read(block, (code, operands) => {
    if (code === codes.header) header = operands;
    else if (code === codes.location) location = place(operands, 0);
    else if (code === codes.hotness) hotness = operands[0];
    else if (code === codes.arg || code === codes.placedArg) {
      if (args.length >= mostArgs) throw new Damage('it has too many arguments');
      const [key, value] = [text(operands[0]), text(operands[1])];
      args.push(code === codes.arg ? { key, value } : { key, value, location: place(operands, 2) });
    }
  });
  if (!header) throw new Damage('it has no header');
  const [type = 0, name, pass, owner] = header;
  const tag = tags[type] ?? 'Unknown';
  return {
    tag,
    pass: text(pass),
    name: text(name),
    function: text(owner),
    location,
    hotness,
    args,
  };
}
