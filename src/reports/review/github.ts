// A pull-request comment: the summary and the changes in sight, and each finding folded.
import { labelOf } from '../../findings/model.js';
import { shareText } from '../../findings/time/words.js';
import { escapeHtml } from '../../support/escape.js';
import { plural, shorten } from '../../support/text.js';
import { tallyOf } from '../changes.js';
import {
  changeTable,
  detailMarkdown,
  findingTable,
  headingMarkdown,
  joinBlocks,
  timeBlocks,
} from './markdown.js';
import { type Review, type Section, placeFrom, toActOn } from './section.js';

/** GitHub takes 65,536 characters. Bytes are never fewer, and a script may add a few lines. */
const mostBytes = 64_000;
const mostDetailed = 10;
const mostRows = 100;

/** GitHub finds no mention and no link inside code. A blank line would end the HTML. */
const code = (text: string): string =>
  `<code>${escapeHtml(shorten(text.replace(/\s+/g, ' '), 300))}</code>`;

const folded = (summary: string, body: string): string =>
  `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;

const leftOut = (what: string): string =>
  `_Not shown: ${what}. \`faros report --format html\` has everything._`;

export async function githubComment({ sections, root }: Review): Promise<string> {
  for (let most = mostRows; ; most = Math.floor(most * 0.75)) {
    const shown = sections.slice(0, Math.max(most, 1));
    const blocks = ['<!-- faros report -->'];
    for (const section of shown) blocks.push(...(await blocksOf(section, root, most)));
    if (shown.length < sections.length)
      blocks.push(leftOut(plural(sections.length - shown.length, 'build')));
    const comment = joinBlocks(blocks);
    if (most === 0 || Buffer.byteLength(comment) <= mostBytes) return comment;
  }
}

/** With at most `most` changes, and as many findings. */
async function blocksOf(section: Section, root: string, most: number): Promise<string[]> {
  const { changes, findings } = section;
  const blocks = [headingMarkdown(section), ...timeBlocks(section, root)];
  if (changes) {
    // The table's own heading would count only the rows that it has.
    const table = changeTable(changes.slice(0, most), root, section.sameness).replace(/^.*/, '');
    blocks.push(`### Since the baseline: ${tallyOf(changes)}${table}`);
    if (changes.length > most) blocks.push(leftOut(plural(changes.length - most, 'change')));
  }
  const detailed = toActOn(section).slice(0, Math.min(most, mostDetailed));
  for (const finding of detailed) {
    const summary =
      `${code(placeFrom(root, finding))} ${code(labelOf(finding))} ${escapeHtml(shareText(finding))}`.trimEnd();
    blocks.push(folded(summary, await detailMarkdown(finding, section, root)));
  }
  const rest = findings.filter((finding) => !detailed.includes(finding));
  const listed = rest.slice(0, most - detailed.length);
  if (listed.length > 0)
    blocks.push(folded(plural(listed.length, 'other finding'), findingTable(listed, root)));
  if (rest.length > listed.length)
    blocks.push(leftOut(plural(rest.length - listed.length, 'finding')));
  return blocks;
}
