// A finding as Markdown, for a hover or a tooltip. The compiler's words are quoted.
import path from 'node:path';
import type { Advice } from '../findings/advice/index.js';
import { type Quote, composeFinding } from '../findings/composition.js';
import { type Finding, type Place, type Statement, labelOf, marks } from '../findings/model.js';
import { costText, shareText } from '../findings/time/words.js';
import { escapeMarkdown, markdownCode } from '../support/escape.js';
import { proseMarkdown } from '../support/prose.js';
import { shorten } from '../support/text.js';
import { placeText } from './places.js';

export interface HoverContext {
  /** Where a place is now, and the code that the compiler saw there. */
  locate: (place: Place) => { url: string; line: number; code: string } | undefined;
  /** The same loop or call in the build that this one is compared with. */
  other?: { build: string; finding: Finding | undefined } | undefined;
  /** What a diagnostic above the hover says besides the verdict. The hover repeats none of it. */
  diagnostic?: { statements: readonly Statement[]; namesOther: boolean };
  isStale?: boolean;
}

export interface Hover {
  markdown: string;
  /** The offset in `markdown` at which a paragraph of links to actions belongs. */
  actionsAt: number;
}

const mostCopies = 5;

/**
 * A hover shows about ten lines before it scrolls. So the verdict, the actions, the cause and the
 * first thing to try come first, and explanations follow.
 */
export function hoverOf(finding: Finding, context: HoverContext): Hover {
  const { functions, repeats, caveats, time, copies, quotes, evidence, advice } =
    composeFinding(finding);
  const { hotness } = finding;
  const { diagnostic, isStale } = context;
  const head = headOf(finding, context);
  const quoted = quotes.map((each) => quote(each, context));
  // A diagnostic has named the cause, so the compiler's words for it can wait.
  const leading = !diagnostic || (quotes[0] && isSaid(quotes[0], context)) ? 1 : 0;
  const [firstTry, ...otherTries] = advice ? triesOf(advice) : [];
  const copyLines = copies.slice(0, mostCopies).map((copy) => {
    const where = copy.functions && `, in ${shorten(copy.functions, 200)}`;
    const words = `${marks[copy.verdict]} ${copy.title}${where}`;
    return `- ${escapeMarkdown(words)}`;
  });
  const facts = [
    time,
    functions && `In ${shorten(functions, 200)}.`,
    repeats && `Also at ${repeats}.`,
    hotness !== undefined && `Hotness ${hotness}.`,
  ];
  const blocks = [
    head,
    isStale &&
      !diagnostic &&
      '_The source has changed since this compile. Build again to see what holds now._',
    finding.template && `The loop is in a template, at ${link(finding.template, context)}.`,
    ...caveats.map((caveat) => `_${proseMarkdown(caveat)}_`),
    ...quoted.slice(0, leading),
    firstTry,
    copyLines.join('\n'),
    advice && `**What it means:** ${proseMarkdown(advice.meaning)}`,
    ...quoted.slice(leading),
    ...otherTries,
    evidenceMarkdown(evidence, context),
    escapeMarkdown(facts.filter(Boolean).join(' ')),
  ];
  return { markdown: blocks.filter(Boolean).join('\n\n'), actionsAt: head.length };
}

/** The verdict, its share of the time, and the other build where that fared differently. */
function headOf(finding: Finding, { other, diagnostic }: HoverContext): string {
  const [label, share] = [labelOf(finding), shareText(finding)];
  const parts = [diagnostic ? '' : label, share]
    .filter(Boolean)
    .map((part, index) => (index === 0 ? `**${escapeMarkdown(part)}**` : escapeMarkdown(part)));
  const theirs = other?.finding ? labelOf(other.finding) : 'the compiler said nothing';
  if (!other || theirs === label) return parts.join(' · ');
  const [ourTime, theirTime] = [finding.time, other.finding?.time];
  const facts = [
    !diagnostic?.namesOther && theirs,
    ourTime && theirTime && `${costText(theirTime)}, against ${costText(ourTime)} here`,
  ].filter(Boolean);
  const beside = facts.length > 0 && escapeMarkdown(`In ${other.build}: ${facts.join(', ')}`);
  return [parts.join(' · '), beside].filter(Boolean).join(diagnostic ? ' · ' : '  \n');
}

function link(place: Place, { locate }: HoverContext): string {
  const found = locate(place);
  const name = placeText({ ...place, line: found?.line ?? place.line }, (file) =>
    path.basename(file),
  );
  return found ? `[${escapeMarkdown(name)}](${found.url})` : escapeMarkdown(name);
}

const isSaid = ({ statement }: Quote, { diagnostic }: HoverContext): boolean =>
  diagnostic?.statements.includes(statement) ?? false;

/** Of a statement that the diagnostic quotes, only the code that it points at is new. */
function quote(quoted: Quote, context: HoverContext): string {
  const { statement, isElsewhere } = quoted;
  let words = isSaid(quoted, context)
    ? '**Cause:**'
    : `**Compiler:** “${escapeMarkdown(shorten(statement.message, 600))}”`;
  if (isElsewhere) {
    const code = statement.isSystem ? '' : context.locate(statement)?.code;
    words += ` at ${link(statement, context)}${code ? ` ${markdownCode(code)}` : ''}`;
    if (statement.isSystem) words += ', in library code that the loop uses';
  }
  // flang gives both accesses of a dependence the position of their statement.
  const isNew = (at: Place): boolean =>
    at.path !== statement.path || at.line !== statement.line || at.column !== statement.column;
  const related = statement.related
    .filter(isNew)
    .map((at) => `${escapeMarkdown(at.label)}: ${link(at, context)}`);
  return [words, ...related].join('; ');
}

function triesOf(advice: Advice): string[] {
  return advice.suggestions.map(({ text, promise }, index) => {
    const lead = index === 0 ? 'What to try' : 'Or';
    return `**${lead}:** ${proseMarkdown(text)}${promise ? ` _You promise:_ ${proseMarkdown(promise)}` : ''}`;
  });
}

function evidenceMarkdown(evidence: readonly Quote[], context: HoverContext): string {
  const lines = evidence.map(({ statement: load }) => {
    const store = load.related.find(({ role }) => role === 'clobber');
    const cause = store ? `the store at ${link(store, context)}` : 'a store in the loop';
    return `- The value read at ${link(load, context)} may be changed by ${cause}.`;
  });
  return lines.length === 0 ? '' : `**The compiler also assumes:**\n${lines.join('\n')}`;
}
