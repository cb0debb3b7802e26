// Tuned programs as Markdown, for a pull request or a wiki.
import { percent } from '../../findings/time/words.js';
import type { TunedLoop, TunedProgram, Tuning } from '../../fixes/tuning/model.js';
import { escapeMarkdown, markdownBlock, markdownCode } from '../../support/escape.js';
import { proseMarkdown } from '../../support/prose.js';
import type { Fact } from '../trial/sentences.js';
import {
  type ShownPath,
  allowingOf,
  factsOf,
  gainText,
  headings,
  headlineOf,
  longestOf,
  loopTimeText,
  permissionsOf,
  shareText,
  stopOf,
  summaryOf,
  whereOf,
  withheldFactsOf,
} from './sentences.js';

const fullBar = 16;

export function tuningMarkdown({ programs }: Tuning, shownPath: ShownPath): string {
  return `${programs.flatMap((program) => blocksOf(program, shownPath)).join('\n\n')}\n`;
}

const factList = (facts: readonly Fact[]): string =>
  facts.map(({ label, text }) => `- **${label}:** ${proseMarkdown(text)}`).join('\n');

function section(heading: string, blocks: readonly string[]): string[] {
  const filled = blocks.filter(Boolean);
  return filled.length === 0 ? [] : [`### ${heading}`, ...filled];
}

function blocksOf(program: TunedProgram, shownPath: ShownPath): string[] {
  const { loops, kept, flags, unhelped, rejected } = program;
  const stop = stopOf(program);
  const keptBlocks = kept.flatMap((fix) => [
    `#### ${escapeMarkdown(whereOf(fix, shownPath))}: ${proseMarkdown(fix.title)}`,
    factList(factsOf(fix)),
    fix.patch && markdownBlock(fix.patch.replace(/\r?\n$/, ''), 'diff'),
  ]);
  const withheldBlocks = permissionsOf(program).flatMap((permission) => [
    `${proseMarkdown(gainText(permission, program))} (${markdownCode(allowingOf(permission))}).`,
    factList(withheldFactsOf(permission, shownPath)),
  ]);
  const unhelpedItems = unhelped.map((loop) => {
    const about = `${whereOf(loop, shownPath)}, ${shareText(loop)}, ${loop.title}.`;
    return `- ${escapeMarkdown(about)} ${proseMarkdown(loop.why)}`;
  });
  const rejectedItems = rejected.map(
    (fix) =>
      `- ${escapeMarkdown(whereOf(fix, shownPath))}: ${proseMarkdown(fix.title)}. ${proseMarkdown(fix.why)}`,
  );
  return [
    `## ${escapeMarkdown(headlineOf(program))}`,
    ...(stop === undefined ? [] : [`> ${stop}`]),
    factList(summaryOf(program)),
    ...section(headings.loops, [loopTable(loops, shownPath)]),
    ...section(headings.kept, keptBlocks),
    ...section(headings.flags, flags.length === 0 ? [] : [markdownBlock(flags.join(' '))]),
    ...section(headings.withheld, withheldBlocks),
    ...section(headings.unhelped, [unhelpedItems.join('\n')]),
    ...section(headings.rejected, [rejectedItems.join('\n')]),
  ];
}

function loopTable(loops: readonly TunedLoop[], shownPath: ShownPath): string {
  if (loops.length === 0) return '';
  const longest = longestOf(loops);
  const bar = (seconds: number): string =>
    '█'.repeat(Math.round((seconds / longest) * fullBar)) || '▏';
  const hasAfter = loops.some(({ secondsAfter }) => secondsAfter !== undefined);
  const row = (...cells: string[]): string => `| ${cells.slice(0, hasAfter ? 5 : 4).join(' | ')} |`;
  const rows = loops.map((loop) =>
    row(
      escapeMarkdown(whereOf(loop, shownPath)),
      escapeMarkdown(percent(loop.share)),
      loopTimeText(loop),
      bar(loop.secondsBefore),
      loop.secondsAfter === undefined ? '' : bar(loop.secondsAfter),
    ),
  );
  const head = row('Loop', 'Share', 'Processor time', 'Before', 'After');
  return [head, row('---', '--:', '--:', '---', '---'), ...rows].join('\n');
}
