import type { Change } from '../../findings/compare.js';
import { composeFinding, namesText, suggestionText } from '../../findings/composition.js';
import { type Finding, functionsOf, isActionable, labelOf } from '../../findings/model.js';
import { weightOf } from '../../findings/time/model.js';
import { percent } from '../../findings/time/words.js';
import { buildLabel } from '../../remarks/builds.js';
import {
  escapeMarkdown,
  escapeTerminal,
  markdownBlock,
  markdownCode,
} from '../../support/escape.js';
import { proseMarkdown } from '../../support/prose.js';
import { shorten } from '../../support/text.js';
import type { Sameness } from '../../timing/sameness.js';
import { changesMarkdown } from '../changes.js';
import { excerptOf, excerptText } from '../excerpt.js';
import { hotLoopsMarkdown } from '../hot-loops.js';
import { slowdownMarkdown } from '../slowdown.js';
import {
  type Review,
  type Section,
  excerptLines,
  pathFrom,
  placeFrom,
  sideNames,
  summaryOf,
  toActOn,
} from './section.js';

const brief = (text: string): string => escapeMarkdown(shorten(text, 600));

export function headingMarkdown(section: Section): string {
  return `## FAROS: ${brief(buildLabel(section.analysis.build))}\n\n${summaryOf(section)}`;
}

export function changeTable(changes: readonly Change[], root: string, sameness?: Sameness): string {
  return changesMarkdown(changes, sideNames, (file) => pathFrom(root, file), sameness).trimEnd();
}

/** Where the time goes, and where it differs from the baseline. Empty without a profile. */
export function timeBlocks({ analysis, findings, slowdown }: Section, root: string): string[] {
  const { times } = analysis;
  const blocks = [
    slowdown && slowdownMarkdown(slowdown, (file) => pathFrom(root, file)).trimEnd(),
    times && hotLoopsMarkdown(findings, times, (place) => placeFrom(root, place)),
  ];
  return blocks.flatMap((block) => block || []);
}

/** The source, the compiler's words and our advice. Advice in `given` is not repeated. */
export async function detailMarkdown(
  finding: Finding,
  { analysis }: Section,
  root: string,
  given = new Set<string>(),
): Promise<string> {
  const excerpt = await excerptOf(finding, analysis, excerptLines);
  const language = /\.(\w+)$/.exec(finding.file ?? '')?.[1];
  const { repeats, caveats, time, quotes, copies, evidence, advice } = composeFinding(finding);
  const said = [...quotes, ...evidence].map(({ statement, isElsewhere }) => {
    const where = isElsewhere ? ` at ${markdownCode(placeFrom(root, statement))}` : '';
    return `- **Compiler:** “${brief(statement.message || statement.name)}”${where}`;
  });
  for (const copy of copies)
    said.push(`- **Copies:** ${brief(`${labelOf(copy)}, in ${copy.functions}`)}`);
  if (finding.template)
    said.push(`- **Loop at:** ${markdownCode(placeFrom(root, finding.template))}`);
  if (repeats) said.push(`- **Also at:** ${repeats}`);
  if (time) said.unshift(`- **Time:** ${escapeMarkdown(time)}`);
  said.push(...caveats.map((caveat) => `- **Note:** ${proseMarkdown(caveat)}`));
  if (advice && given.has(advice.meaning)) said.push(`- **Try:** As above for “${advice.label}”.`);
  else if (advice) {
    given.add(advice.meaning);
    said.push(`- **Meaning:** ${proseMarkdown(advice.meaning)}`);
    for (const each of advice.suggestions)
      said.push(`- **Try:** ${proseMarkdown(suggestionText(each))}`);
  }
  const source = excerpt.length > 0 ? `${markdownBlock(excerptText(excerpt), language)}\n\n` : '';
  return source + said.join('\n');
}

export function findingTable(findings: readonly Finding[], root: string): string {
  const isTimed = findings.some(({ time }) => time);
  const rows = findings.map((finding) => {
    const cells = [placeFrom(root, finding), labelOf(finding), namesText(functionsOf(finding))];
    if (isTimed) cells.push(finding.time ? percent(weightOf(finding.time)) : '');
    return `| ${cells.map(brief).join(' | ')} |`;
  });
  const [name, rule] = isTimed ? [' Time |', ' --: |'] : ['', ''];
  return [`| Where | Finding | In |${name}`, `| --- | --- | --- |${rule}`, ...rows].join('\n');
}

export const joinBlocks = (blocks: readonly string[]): string =>
  `${escapeTerminal(blocks.join('\n\n'))}\n`;

export async function markdownReport({ sections, root }: Review): Promise<string> {
  const blocks: string[] = [];
  for (const section of sections) {
    const { findings, changes } = section;
    const given = new Set<string>();
    blocks.push(headingMarkdown(section), ...timeBlocks(section, root));
    if (changes) blocks.push(changeTable(changes, root, section.sameness));
    for (const finding of toActOn(section)) {
      blocks.push(`### ${markdownCode(placeFrom(root, finding))} ${brief(labelOf(finding))}`);
      blocks.push(await detailMarkdown(finding, section, root, given));
    }
    const rest = findings.filter((finding) => !isActionable(finding));
    if (rest.length > 0) blocks.push('### Other findings', findingTable(rest, root));
  }
  return joinBlocks(blocks);
}
