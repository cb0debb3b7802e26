import type { Change } from '../../findings/compare.js';
import type { Variant } from '../../studies/variants.js';
import { escapeMarkdown, escapeTerminal } from '../../support/escape.js';
import { plural } from '../../support/text.js';
import { formatValue } from '../../timing/format.js';
import type { BuildSummary, ProgramSummary } from '../../timing/summary.js';
import { formatInterval } from '../../timing/verdict.js';
import type { StudyJson } from '../command-json.js';
import { changeJson } from '../findings-json.js';
import { csvOf, timingColumns, type CsvColumns } from './csv.js';
import { markdownTable } from './markdown.js';
import { cell, stackOf, tabulate, type Table } from './tables.js';
import { align } from './text.js';

export interface StudyReport {
  source: string;
  /** The generated config, which the timing panel can open. */
  config: string;
  summary: ProgramSummary;
  /** `changes` are against the reference. */
  variants: (Variant & { changes?: Change[]; error?: string })[];
  shownPath: (file: string) => string;
}

const MOST_CHANGES = 6;

export function studyText(report: StudyReport): string {
  const blocks = [
    headingOf(report),
    align(tableOf(report)),
    notesOf(report).join('\n'),
    ...changeListsOf(report).map(([heading, ...lines]) => [heading, ...lines].join('\n  ')),
  ];
  return escapeTerminal(`${blocks.filter(Boolean).join('\n\n')}\n`);
}

export function studyMarkdown(report: StudyReport): string {
  const list = (lines: string[]): string =>
    lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n');
  const blocks = [
    `## ${escapeMarkdown(headingOf(report))}`,
    markdownTable(tableOf(report)),
    list(notesOf(report)),
    ...changeListsOf(report).flatMap(([heading = '', ...lines]) => [
      `### ${escapeMarkdown(heading)}`,
      list(lines),
    ]),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function studyJson({ source, config, summary, variants }: StudyReport): StudyJson {
  return {
    schema: 1,
    source,
    config,
    programs: [summary],
    variants: variants.map(({ name, kind, text, changes, error }) => ({
      name,
      [kind]: text,
      changes: changes?.map(changeJson),
      error,
    })),
  };
}

/** With no report, the headings alone. */
export function studyCsv(report?: StudyReport): string {
  const variantOf = ({ name }: BuildSummary): StudyReport['variants'][number] | undefined =>
    report?.variants.find((variant) => variant.name === name);
  const count = (build: BuildSummary, kind: Change['change']): number | undefined =>
    variantOf(build)?.changes?.filter(({ change }) => change === kind).length;
  const columns: CsvColumns = {
    date: ({ samples }) => samples.at(-1)?.finishedAt,
    ...timingColumns,
    stack_bytes: ({ facts }) => facts.stackBytes,
    stack_source: ({ facts }) => facts.stackSource,
    findings_lost: (build) => count(build, 'lost'),
    findings_gained: (build) => count(build, 'gained'),
    findings_changed: (build) => count(build, 'changed'),
    // With its kind in front, since a spreadsheet takes a leading dash for a formula.
    variant: (build) => `${variantOf(build)?.kind}: ${variantOf(build)?.text}`,
    compiler: ({ facts }) => facts.compiler,
    host: ({ facts }) => facts.machine?.host,
  };
  return csvOf(report ? [report.summary] : [], columns);
}

function headingOf({ summary: { name, builds } }: StudyReport): string {
  const [{ runs = 0, facts = undefined } = {}] = builds;
  const clock = facts?.measure ? 'main alone' : undefined;
  return [name, facts?.compiler, `${plural(runs, 'run')} each`, clock].filter(Boolean).join(', ');
}

function tableOf({ summary: { builds, unit, reference } }: StudyReport): Table {
  const bytes = (count: number | undefined): string => cell(count, (n) => plural(n, 'B', 'B'));
  return tabulate(builds, {
    variant: ({ name }) => name,
    'run time': ({ mean }) => `${formatValue(mean)} ${unit}`,
    [`against ${reference}`]: ({ slowdown }) => cell(slowdown, (ratio) => ratio.toFixed(3)),
    '95% interval': ({ interval }) => cell(interval, formatInterval),
    'compile time': ({ facts }) =>
      cell(facts.compileSeconds, (seconds) => `${seconds.toFixed(2)} s`),
    '.text': ({ facts }) => bytes(facts.textBytes),
    'peak stack': (build) => bytes(stackOf(build, 'massif')),
    'largest frame': (build) => bytes(stackOf(build, 'frame')),
  });
}

function notesOf({ summary: { builds, reference }, variants }: StudyReport): string[] {
  const hash = builds.find(({ name }) => name === reference)?.facts.executableHash;
  const verdicts = builds.flatMap(({ name, verdict, facts }) => {
    if (!verdict) return [];
    return facts.executableHash === hash
      ? `${name} is the same executable as ${reference}: any difference is noise`
      : verdict.text;
  });
  const spelledOut = variants.filter(({ name, text }) => name !== text.replace(/^-/, ''));
  return [
    ...verdicts,
    ...spelledOut.map(({ name, kind, text }) => `${name} has the ${kind} ${text}`),
  ];
}

/** A heading, and then lines, for each variant whose findings differ. */
function changeListsOf({ variants, summary, shownPath }: StudyReport): string[][] {
  return variants.flatMap(({ name, changes = [] }) => {
    if (changes.length === 0) return [];
    const lines = changes.map(
      ({ path, file, line, change, title }) =>
        `${change.padEnd(7)} ${path ? shownPath(path) : file}:${line}: ${title}`,
    );
    const rest = lines.splice(MOST_CHANGES).length;
    return [
      [
        `Findings of ${name} that differ from ${summary.reference}`,
        ...lines,
        ...(rest > 0 ? [`and ${rest} more, which --format json lists`] : []),
      ],
    ];
  });
}
