// A finding as Markdown, for a hover or a tooltip. The compiler's words are quoted; ours follow.
import path from 'node:path';
import type { Advice } from '../findings/advice/index.js';
import { type Quote, composeFinding } from '../findings/composition.js';
import { type Finding, type Place, labelOf, marks } from '../findings/model.js';
import { costText, shareText } from '../findings/time/words.js';
import { escapeMarkdown, markdownCode } from '../support/escape.js';
import { proseMarkdown } from '../support/prose.js';
import { shorten } from '../support/text.js';
import { placeText } from './places.js';

export interface HoverContext {
  /** Where a place is now, and the code that the compiler saw there. */
  locate: (place: Place) => { url: string; line: number; code: string } | undefined;
  /** The same loop or call in two builds. */
  sides?: { build: string; finding: Finding | undefined }[] | undefined;
  isStale?: boolean;
  /** The editor will add links to what can be done about it. */
  hasActions?: boolean;
}

export interface Hover {
  markdown: string;
  /** The offset in `markdown` at which the links to actions belong. */
  actionsAt: number;
}

const mostCopies = 5;

/** A hover shows about ten lines before it scrolls, so what matters most comes first. */
export function hoverOf(finding: Finding, context: HoverContext): Hover {
  const { functions, repeats, caveats, time, copies, quotes, evidence, advice } =
    composeFinding(finding);
  const { hotness } = finding;
  const { sides, hasActions, isStale } = context;
  const [head, headEnd] = sides
    ? [sidesTable(sides), ' |']
    : [
        `**${escapeMarkdown(labelOf(finding))}**${finding.time ? ` · ${escapeMarkdown(shareText(finding))}` : ''}${hasActions ? ' · ' : ''}`,
        '',
      ];
  const copyLines = copies.slice(0, mostCopies).map((copy) => {
    const words = `${marks[copy.verdict]} ${copy.title}, in ${shorten(copy.functions, 200)}`;
    return `- ${escapeMarkdown(words)}`;
  });
  const facts = [
    time,
    functions && `In ${shorten(functions, 200)}.`,
    repeats && `Also at ${repeats}.`,
    hotness !== undefined && `Hotness ${hotness}.`,
  ];
  const blocks = [
    head + headEnd,
    isStale && '_The source has changed since this compile. Build again to see what holds now._',
    finding.template && `The loop is in a template, at ${link(finding.template, context)}.`,
    ...caveats.map((caveat) => `_${proseMarkdown(caveat)}_`),
    copyLines.join('\n'),
    ...quotes.map((each) => quote(each, context)),
    advice && adviceMarkdown(advice),
    evidenceMarkdown(evidence, context),
    escapeMarkdown(facts.filter(Boolean).join(' ')),
  ];
  return { markdown: blocks.filter(Boolean).join('\n\n'), actionsAt: head.length };
}

/** The table ends inside its last cell, which is for the actions. */
function sidesTable(sides: NonNullable<HoverContext['sides']>): string {
  const row = (cells: string[]): string => `| ${[...cells, ''].join(' &emsp; | ')}`;
  const verdicts = sides.map(({ finding }) =>
    escapeMarkdown(finding ? labelOf(finding) : 'the compiler said nothing'),
  );
  const builds = sides.map(({ build, finding }) =>
    escapeMarkdown(finding?.time ? `${build} · ${costText(finding.time)}` : build),
  );
  return [`${row(builds)} |`, '| :-- | :-- | :-- |', row(verdicts)].join('\n');
}

function link(place: Place, { locate }: HoverContext): string {
  const found = locate(place);
  const name = placeText({ ...place, line: found?.line ?? place.line }, (file) =>
    path.basename(file),
  );
  return found ? `[${escapeMarkdown(name)}](${found.url})` : escapeMarkdown(name);
}

function quote({ statement, isElsewhere }: Quote, context: HoverContext): string {
  let words = `**Compiler:** “${escapeMarkdown(shorten(statement.message, 600))}”`;
  if (isElsewhere) {
    const code = statement.isSystem ? '' : context.locate(statement)?.code;
    words += ` at ${link(statement, context)}${code ? ` ${markdownCode(code)}` : ''}`;
    if (statement.isSystem) words += ', in library code that the loop uses';
  }
  const related = statement.related.map(
    (at) => `${escapeMarkdown(at.label)}: ${link(at, context)}`,
  );
  return [words, ...related].join('; ');
}

function adviceMarkdown(advice: Advice): string {
  const tries = advice.suggestions.map(({ text, promise }, index) => {
    const lead = index === 0 ? 'What to try' : 'Or';
    return `**${lead}:** ${proseMarkdown(text)}${promise ? ` _You promise:_ ${proseMarkdown(promise)}` : ''}`;
  });
  return [`**What it means:** ${proseMarkdown(advice.meaning)}`, ...tries].join('\n\n');
}

function evidenceMarkdown(evidence: readonly Quote[], context: HoverContext): string {
  const lines = evidence.map(({ statement: load }) => {
    const store = load.related.find(({ role }) => role === 'clobber');
    const cause = store ? `the store at ${link(store, context)}` : 'a store in the loop';
    return `- The value read at ${link(load, context)} may be changed by ${cause}.`;
  });
  return lines.length === 0 ? '' : `**The compiler also assumes:**\n${lines.join('\n')}`;
}
