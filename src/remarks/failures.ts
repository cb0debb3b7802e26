// Why a build of the harness last failed. The record is removed when that build succeeds.
import path from 'node:path';
import { readJson } from '../support/files.js';

/** `.<build>.failure.json`, beside the build's merged remarks. */
export interface BuildFailure {
  version: 1;
  /** One line: the first error, if the output has one. */
  cause: string;
  /** What the command printed, with the end of the build's output. */
  message: string;
  /** Remark files that were written in this folder between these times are the failed build's. */
  folder: string;
  startedAt: number;
  endedAt: number;
}

export const failurePathOf = (merged: string): string =>
  path.join(path.dirname(merged), `.${path.basename(merged, '.opt.yaml')}.failure.json`);

export const isFailureName = (name: string): boolean => /^\..+\.failure\.json$/.test(name);

/** Undefined if the file is missing, damaged or of another version. */
export async function readFailure(file: string): Promise<BuildFailure | undefined> {
  const data = Object(await readJson(file)) as Partial<BuildFailure>;
  const isWhole =
    data.version === 1 &&
    [data.cause, data.message, data.folder].every((text) => typeof text === 'string') &&
    [data.startedAt, data.endedAt].every(Number.isFinite);
  return isWhole ? (data as BuildFailure) : undefined;
}
