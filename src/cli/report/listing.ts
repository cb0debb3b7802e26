import { listing } from '../../opt-viewer/listing.js';
import { type Build, buildLabel } from '../../remarks/builds.js';
import type { Problem, Remark } from '../../remarks/model.js';
import type { RemarkFile } from '../../remarks/paths.js';
import { escapeTerminal } from '../../support/escape.js';
import { recordFilter } from '../count/records.js';
import { reportProblems, resolverFor } from '../input.js';
import type { InputOptions } from '../options.js';
import { writeResult } from '../output.js';

export interface ListingFlags extends InputOptions {
  output?: string;
  succinct?: boolean;
  demangle: boolean;
}

export async function writeListing(
  builds: readonly Build[],
  paths: readonly string[],
  options: ListingFlags,
): Promise<void> {
  const problems: Problem[] = builds.flatMap((build) => build.problems);
  const given = await recordFilter(options);
  let records = 0;
  const filter = (from: RemarkFile) => {
    const matches = given?.(from);
    return (remark: Remark): boolean => {
      records++;
      return matches?.(remark) ?? true;
    };
  };
  const onProblem = (problem: Problem): void => void problems.push(problem);
  const settings = { ...options, filter, resolver: resolverFor(options), onProblem };
  const parts: Buffer[] = [];
  for (const build of builds) {
    const heading = `${parts.length > 0 ? '\n' : ''}== ${escapeTerminal(buildLabel(build))} ==\n`;
    if (builds.length > 1) parts.push(Buffer.from(heading));
    parts.push(await listing(build.files, settings));
  }
  reportProblems(problems, records, paths);
  const bytes = Buffer.concat(parts);
  // The result is bytes, in the encodings of the sources.
  const isTerminal = options.output === undefined && process.stdout.isTTY;
  await writeResult(options.output, isTerminal ? escapeTerminal(bytes.toString()) : bytes);
}
