import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import type { Build } from '../../remarks/builds.js';
import { Counts, type Grouping, countsJson, countsText } from '../../reports/counts.js';
import { getOrAdd, unique } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { escapeTerminal } from '../../support/escape.js';
import { hashOf } from '../../support/files.js';
import { buildsAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { readRecords } from './records.js';

export interface Options extends InputOptions, OutputOptions<'text' | 'json'> {
  by: Grouping;
  digest?: boolean;
}

interface Digest {
  sha256: string;
  files: { path: string; sha256: string }[];
}

export async function count(paths: string[], options: Options): Promise<void> {
  const builds = await buildsAt(paths, options);
  const counts = await countRecords(builds, paths, options.by, options);
  const digest = options.digest ? await digestOf(builds) : undefined;
  const result =
    options.format === 'json'
      ? toJson({ schema: 1, ...countsJson(counts, options.by), digest })
      : countsText(counts, options.by) + (digest ? digestText(digest) : '');
  await writeResult(options.output, result);
}

export async function countRecords(
  builds: readonly Build[],
  paths: readonly string[],
  by: Grouping,
  options: InputOptions,
): Promise<Map<Build, Counts>> {
  const counts = new Map<Build, Counts>();
  const visitorOf = (build: Build): Counts['add'] =>
    getOrAdd(counts, build, () => new Counts(by)).add;
  await readRecords({ builds, paths, visitorOf }, options);
  return counts;
}

/** The overall hash leaves the paths out, so that it is the same in every checkout. */
async function digestOf(builds: readonly Build[]): Promise<Digest> {
  const files = [];
  for (const path of unique(builds.flatMap((build) => build.files.map((f) => f.path))).sort()) {
    if (!statSync(path).isFile()) throw new UserError(`--digest needs files, and ${path} is none.`);
    files.push({ path, sha256: await hashOf([path]) });
  }
  const lines = files.map(({ sha256 }) => `${sha256}\n`).join('');
  return { sha256: createHash('sha256').update(lines).digest('hex'), files };
}

function digestText({ sha256, files }: Digest): string {
  const lines = files.map((file) => `${file.sha256}  ${escapeTerminal(shownPath(file.path))}\n`);
  return `\n${lines.join('')}${sha256}  (all)\n`;
}
