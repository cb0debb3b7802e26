import { composeFinding, namesText, suggestionText } from '../../findings/composition.js';
import { type Finding, type Verdict, functionsOf, labelOf } from '../../findings/model.js';
import { shareText } from '../../findings/time/words.js';
import { escapeHtml } from '../../support/escape.js';
import { proseHtml } from '../../support/prose.js';
import type { Excerpt } from '../excerpt.js';
import { highlightLines } from '../html/highlight.js';
import { placeFrom } from './section.js';

const colours: Record<Verdict, string> = {
  applied: 'passed',
  missed: 'missed',
  mixed: 'failure',
  note: 'quiet',
};

/** One line that unfolds to the source, the compiler's words and our advice. Styled by findings.css. */
export function findingHtml(
  finding: Finding,
  excerpt: Excerpt,
  root: string,
  isOpen: boolean,
): string {
  const { verdict, hotness } = finding;
  const counted = hotness === undefined ? '' : `hotness ${hotness} · `;
  const heat = finding.time ? `${escapeHtml(shareText(finding))} · ` : counted;
  const summary = `<code>${escapeHtml(placeFrom(root, finding))}</code> <span class="${colours[verdict]}">${escapeHtml(labelOf(finding))}</span> <span class="quiet">${heat}${escapeHtml(namesText(functionsOf(finding)))}</span>`;
  return `<details class="finding"${isOpen ? ' open' : ''}><summary>${summary}</summary>${sourceHtml(finding, excerpt)}<dl>${fieldsHtml(finding, root)}</dl></details>`;
}

function sourceHtml({ file = '', line: own, path, reasons }: Finding, excerpt: Excerpt): string {
  if (excerpt.length === 0) return '';
  const code = highlightLines(
    excerpt.map(({ text }) => text),
    file,
  );
  const rows = excerpt.map(({ line }, index) => {
    const isMarked = line === own || reasons.some((r) => r.path === path && r.line === line);
    const isAfterGap = line > (excerpt[index - 1]?.line ?? line) + 1;
    return `<code class="${isMarked ? 'marked' : ''}${isAfterGap ? ' gap' : ''}"><i>${line}</i>${code[index]}</code>`;
  });
  return `<pre>${rows.join('')}</pre>`;
}

function fieldsHtml(finding: Finding, root: string): string {
  const { repeats, caveats, time, copies, quotes, evidence, advice } = composeFinding(finding);
  const field = (name: string, html: string): string => `<dt>${name}</dt><dd>${html}</dd>`;
  const outcomes = copies.map((copy) =>
    field('Copies', escapeHtml(`${labelOf(copy)}, in ${copy.functions}`)),
  );
  const said = [...quotes, ...evidence].map(({ statement, isElsewhere }) => {
    const where = isElsewhere ? ` at <code>${escapeHtml(placeFrom(root, statement))}</code>` : '';
    return field('Compiler', `<q>${escapeHtml(statement.message || statement.name)}</q>${where}`);
  });
  const ours = advice
    ? [
        field('Meaning', proseHtml(advice.meaning)),
        ...advice.suggestions.map((each) => field('Try', proseHtml(suggestionText(each)))),
      ]
    : [];
  const alsoAt = repeats && field('Also at', repeats);
  const { template } = finding;
  const loopAt = template
    ? field('Loop at', `<code>${escapeHtml(placeFrom(root, template))}</code>`)
    : '';
  const notes = caveats.map((caveat) => field('Note', proseHtml(caveat)));
  if (time) notes.unshift(field('Time', escapeHtml(time)));
  return [...outcomes, loopAt, alsoAt, ...notes, ...said, ...ours].join('');
}
