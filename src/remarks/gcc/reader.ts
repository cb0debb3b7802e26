import { UserError } from '../../support/errors.js';
import { type Chunks, decodeBytes, cutOff } from '../bytes.js';
import type { Sink } from '../sink.js';
import { type Fields, fieldsOf, listOf, textOf } from './record.js';
import { Splitter } from './split.js';
import { Translator } from './translate.js';

/** Reads GCC's `[metadata, passes, records]` as it arrives. */
export async function readGcc(chunks: Chunks, sink: Sink): Promise<void> {
  const passes = new Map<unknown, string>();
  const addPass = ({ id, name, children }: Fields): void => {
    passes.set(id, textOf(name));
    for (const child of listOf(children)) addPass(fieldsOf(child));
  };
  const translator = new Translator(sink.remark);
  const splitter = new Splitter((part, json) => {
    const fields = parse(json);
    if (!fields) sink.problem('Skipped a record: it is not valid JSON.');
    else if (part === 0) checkFormat(fields);
    else if (part === 1) addPass(fields);
    else translator.add(fields, passes.get(fields.pass) || 'gcc');
  });
  try {
    for await (const chunk of chunks) splitter.push(chunk);
  } finally {
    translator.end();
  }
  if (!splitter.isComplete) throw new UserError(`The JSON is ${cutOff}.`);
}

function parse(json: Buffer): Fields | undefined {
  try {
    return fieldsOf(JSON.parse(decodeBytes(json)));
  } catch {
    return undefined;
  }
}

function checkFormat({ format }: Fields): void {
  if (format === '1') return;
  throw new UserError(`This is format "${textOf(format)}" of GCC's records. Only "1" is known.`);
}
