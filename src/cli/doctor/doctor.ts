import { version } from '../../../package.json';
import { buildLabel } from '../../remarks/builds.js';
import { describeProblem } from '../../remarks/model.js';
import { escapeTerminal } from '../../support/escape.js';
import { plural, wrap } from '../../support/text.js';
import { anyBuildsAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { type Health, adviceOn } from './advice.js';
import {
  type BuildHealth,
  type CompilerHealth,
  type ModelHealth,
  examineBuild,
  examineCompilers,
  examineModel,
} from './examine.js';

export type Options = InputOptions & OutputOptions<'text' | 'json'>;

const mostListed = 5;

export async function doctor(paths: string[], options: Options): Promise<void> {
  const builds: BuildHealth[] = [];
  for (const build of await anyBuildsAt(paths, options)) {
    builds.push(await examineBuild(build, options));
  }
  const health = { compilers: await examineCompilers(), builds, model: examineModel() };
  const json = { schema: 1, version, ...health, advice: adviceOn(health) };
  await writeResult(options.output, options.format === 'json' ? toJson(json) : text(health));
}

function text(health: Health): string {
  const section = (title: string, lines: string[], none: string): string =>
    `\n${title}\n${(lines.length > 0 ? lines : [none]).map((line) => `  ${line}\n`).join('')}`;
  return escapeTerminal(
    `faros ${version}, Node ${process.versions.node}, ${process.platform} ${process.arch}\n` +
      section('Compilers', compilerLines(health.compilers), 'None on PATH.') +
      section('Remark files', health.builds.flatMap(buildLines), 'None.') +
      section('Model for faros why --explain (optional)', modelLines(health.model), 'Not set up.') +
      section(
        'What to do',
        adviceOn(health).map((advice) => `- ${wrap(advice, 80).join('\n    ')}`),
        'Nothing.',
      ),
  );
}

function compilerLines(compilers: readonly CompilerHealth[]): string[] {
  const width = Math.max(...compilers.map(({ command }) => command.length));
  const mark = (works: boolean): string => (works ? '✓' : '✗');
  return compilers.map(
    (each) =>
      `${each.command.padEnd(width)}  ${mark(each.writesRemarks)} remarks  ${mark(each.linksOpenMP)} OpenMP  ${each.version ?? 'does not start'}`,
  );
}

function buildLines(build: BuildHealth): string[] {
  const { files, remarks, placed, unplaced, outdated, problems } = build;
  const some = (lines: string[]): string[] =>
    lines.length > mostListed + 1
      ? [...lines.slice(0, mostListed), `… and ${lines.length - mostListed} more`]
      : lines;
  const lost = unplaced.map(({ file, candidates }) => {
    const guess = candidates ? ` (${candidates.map(shownPath).join(' or ')}?)` : '';
    return `✗ not placed: ${file}${guess}`;
  });
  const details = [
    files.map(shownPath),
    problems.map((each) => `✗ ${describeProblem({ ...each, path: shownPath(each.path) })}`),
    lost,
    outdated.map((file) => `✗ changed since the compile: ${shownPath(file)}`),
  ];
  return [
    `${buildLabel(build)}: ${plural(remarks, 'remark')} in ${plural(files.length, 'file')}, ${placed} of ${plural(placed + lost.length, 'source')} placed`,
    ...details.flatMap(some).map((line) => `  ${line}`),
  ];
}

function modelLines({ endpoint, isLocal, problem, model, hasKey }: ModelHealth): string[] {
  if (!endpoint && !problem && !model && !hasKey) return [];
  const where = endpoint && `${endpoint} (${isLocal ? 'this' : 'another'} machine)`;
  return [
    `FAROS_ENDPOINT  ${where ?? (problem ? 'not usable' : 'not set')}`,
    `FAROS_MODEL     ${model ?? 'not set'}`,
    `FAROS_API_KEY   ${hasKey ? 'set (hidden)' : 'not set'}`,
  ];
}
