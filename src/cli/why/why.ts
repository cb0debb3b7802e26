import { existsSync, realpathSync } from 'node:fs';
import type { Analysis } from '../../findings/analysis.js';
import { findingMatcher, scopeOf } from '../../findings/filter.js';
import { findingsAt } from '../../findings/lookup.js';
import type { Finding } from '../../findings/model.js';
import { compareFindings } from '../../findings/rank.js';
import { buildLabel } from '../../remarks/builds.js';
import { findingJson } from '../../reports/findings-json.js';
import { FindingWriter, whyText } from '../../reports/why.js';
import { UserError } from '../../support/errors.js';
import { escapeTerminal } from '../../support/escape.js';
import { analyse, filteredFindings, warnOfSources } from '../analyses.js';
import { explanationsOf } from '../explain.js';
import type { ExplainOptions } from '../explain/model.js';
import { buildsAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { joinProfiles, requireProfiles } from '../profiles.js';
import { coloursFor, note } from '../terminal.js';

export interface Options extends InputOptions, ExplainOptions, OutputOptions<'text' | 'json'> {
  at?: string;
}

interface Section {
  analysis: Analysis;
  findings: Finding[];
  explanations: Awaited<ReturnType<typeof explanationsOf>>;
}

export async function why(paths: string[], options: Options): Promise<void> {
  const analyses = await analyse(await buildsAt(paths, options), paths, options);
  await joinProfiles(analyses, options);
  requireProfiles(analyses, options, 'some');
  await explain(analyses, options);
}

/** Writes the findings of builds, each in a section of its own. */
export async function explain(analyses: Analysis[], options: Options): Promise<void> {
  const [, file, line] = /^(.+?)(?::(\d+)(?::\d+)?)?$/.exec(options.at ?? '') ?? [];
  const sections: Section[] = [];
  for (const analysis of analyses) {
    const findings = await (file === undefined
      ? filteredFindings(analysis, options)
      : findingsIn(analysis, file, line, options));
    if (!findings) continue;
    const explanations = await explanationsOf(findings, analysis, options);
    sections.push({ analysis, findings, explanations });
  }
  if (sections.length === 0) {
    throw new UserError(`No remark names ${file}. Was it compiled with remarks on?`);
  }
  await warnOfSources(analyses);
  if (analyses.every(({ remarkCount }) => remarkCount === 0)) {
    note('The remark files are empty. A compiler writes remarks only when it optimizes (-O2).');
  }
  const whole = line ? 'detailed' : options.all || file ? 'listed' : undefined;
  const result = options.format === 'json' ? json(sections) : await text(sections, whole, options);
  await writeResult(options.output, result);
}

/** Undefined if the build has no such source. */
async function findingsIn(
  analysis: Analysis,
  file: string,
  line: string | undefined,
  options: Options,
): Promise<Finding[] | undefined> {
  const exact = existsSync(file) ? analysis.source(realpathSync.native(file)) : undefined;
  const ending = `/${file.replaceAll('\\', '/').replace(/^\.\//, '')}`;
  const sources = exact
    ? [exact]
    : analysis.sources().filter(({ key }) => `/${key.replaceAll('\\', '/')}`.endsWith(ending));
  if (sources.length === 0) return undefined;
  const found: Finding[] = [];
  for (const source of sources) {
    const select = async (minor: boolean | undefined): Promise<Finding[]> => {
      const all = (await analysis.findingsOf(source, minor)).filter(findingMatcher(options));
      if (line === undefined) return all;
      const ofCallers = (await analysis.findingsOfCallers(source)).filter(findingMatcher(options));
      return findingsAt([...all, ...ofCallers], Number(line));
    };
    const major = await select(scopeOf(options).minor);
    found.push(...(major.length === 0 && line !== undefined ? await select(true) : major));
  }
  return found.sort(compareFindings);
}

function json(sections: Section[]): string {
  const findings = sections.flatMap(({ analysis, findings: own, explanations }) =>
    own.map((finding) => ({
      ...findingJson(finding),
      program: analysis.build.program,
      build: analysis.build.name,
      explanation: explanations.get(finding),
    })),
  );
  return toJson({ schema: 1, findings });
}

async function text(
  sections: Section[],
  whole: Parameters<typeof whyText>[3],
  { output }: Options,
): Promise<string> {
  const colours = coloursFor(output);
  const writer = new FindingWriter({ colours, shownPath });
  const parts: string[] = [];
  for (const { analysis, findings, explanations } of sections) {
    const title = colours.bold(`== ${escapeTerminal(buildLabel(analysis.build))} ==`);
    if (sections.length > 1) parts.push(`${title}\n`);
    const isSilent = findings.length === 0 && whole === 'detailed';
    parts.push(
      isSilent
        ? 'The compiler said nothing about this line.\n'
        : await whyText(findings, analysis, writer, whole),
    );
    for (const [finding, { text: said, model }] of explanations) {
      if (model === undefined) continue;
      const label = `Model text (${model}), not the compiler's:\n`;
      parts.push(`${writer.brief(finding)}${escapeTerminal(label + said)}\n`);
    }
  }
  // Our own explanation stands above already.
  const { failure } =
    sections.flatMap(({ explanations }) => [...explanations.values()]).at(-1) ?? {};
  if (failure !== undefined) parts.push(`No model text: ${escapeTerminal(failure)}.\n`);
  return parts.join('\n');
}
