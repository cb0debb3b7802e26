// Findings for a terminal: the source line with a caret, the compiler's words, and our advice.
import type { createColors } from 'picocolors';
import type { Advice } from '../findings/advice/index.js';
import type { Analysis } from '../findings/analysis.js';
import { composeFinding } from '../findings/composition.js';
import {
  type Finding,
  type Place,
  type Statement,
  isActionable,
  labelOf,
  marks,
} from '../findings/model.js';
import { shareText } from '../findings/time/words.js';
import { escapeTerminal } from '../support/escape.js';
import { plural, wrap } from '../support/text.js';
import { hotLoopsText, hottestOf } from './hot-loops.js';
import { placeText } from './places.js';

export interface Style {
  colours: ReturnType<typeof createColors>;
  /** How a resolved path is shown. */
  shownPath: (path: string) => string;
}

const width = 100;
const mostDetailed = 10;
const mostListed = 20;

/** Writes findings one after another. Advice that it has given once, it does not repeat. */
export class FindingWriter {
  private readonly advised = new Set<string>();

  constructor(readonly style: Style) {}

  /** One line. */
  heading(place: Place, label: string, isGood: boolean): string {
    const { bold, green, yellow } = this.style.colours;
    const where = escapeTerminal(placeText(place, this.style.shownPath));
    return `${bold(`${where}:`)} ${(isGood ? green : yellow)(oneLine(label))}\n`;
  }

  brief(finding: Finding): string {
    const heat = finding.hotness === undefined ? '' : ` (hotness ${finding.hotness})`;
    const share = finding.time ? ` (${shareText(finding)})` : '';
    return this.heading(
      finding,
      labelOf(finding) + (share || heat),
      finding.verdict === 'applied' && !isActionable(finding),
    );
  }

  /** All that follows the heading. */
  async detail(finding: Finding, analysis: Analysis): Promise<string> {
    const { functions, repeats, caveats, template, time, copies, quotes, evidence, advice } =
      composeFinding(finding);
    let text =
      (await this.excerpt(finding, analysis)) +
      this.field('In', functions) +
      this.field('Loop at', template ? placeText(template, this.style.shownPath) : '') +
      this.field('Also at', repeats);
    text += this.field('Time', time);
    for (const caveat of caveats) text += this.field('Note', caveat);
    for (const copy of copies)
      text += this.field(marks[copy.verdict], `${copy.title}, in ${copy.functions}`);
    for (const { statement, isElsewhere } of quotes) {
      text += this.quote('Compiler', statement, isElsewhere);
      if (isElsewhere) text += await this.excerpt(statement, analysis);
    }
    for (const { statement } of evidence) text += this.quote('Also', statement, true);
    return text + this.advice(advice);
  }

  private advice(advice: Advice | undefined): string {
    if (!advice) return '';
    if (this.advised.has(advice.meaning))
      return this.field('Try', `As above for "${advice.label}".`);
    this.advised.add(advice.meaning);
    const tries = advice.suggestions.map(
      ({ text, promise }) =>
        this.field('Try', text) + (promise ? this.field('', `You promise: ${promise}`) : ''),
    );
    return this.field('Meaning', advice.meaning) + tries.join('');
  }

  private quote(name: string, statement: Statement, withPlace: boolean): string {
    const at = (place: Place): string => placeText(place, this.style.shownPath);
    const related = statement.related.map((place) => `; ${place.label}: ${at(place)}`);
    const where = withPlace ? ` at ${at(statement)}` : '';
    return this.field(name, `"${statement.message}"${where}${related.join('')}`);
  }

  private field(name: string, value: string): string {
    if (value === '') return '';
    const label = this.style.colours.dim(`  ${name}`.padEnd(12));
    return `${label}${wrap(oneLine(value), width - 12).join(`\n${' '.repeat(12)}`)}\n`;
  }

  private async excerpt({ path, line, column = 0 }: Place, analysis: Analysis): Promise<string> {
    if (path === undefined || line === undefined) return '';
    const text = await analysis.textOf(path);
    const code = text?.line(line);
    if (!text || code === undefined) return '';
    const at = text.characterAt(line, column);
    const start = Math.max(0, at - 80, Math.min(at, code.search(/\S/)));
    const shown = (part: string): string => escapeTerminal(part.replaceAll('\t', ' '));
    const caret = `${' '.repeat([...shown(code.slice(start, at))].length)}^`;
    const { dim, cyan } = this.style.colours;
    const gutter = (label: string): string => dim(`${label.padStart(9)} | `);
    return `${gutter(String(line))}${shown(code.slice(start, at + 120))}\n${gutter('')}${cyan(caret)}\n`;
  }
}

/** A build's findings: those to act on in full, and the rest as a list. `whole` leaves none out. */
export async function whyText(
  findings: readonly Finding[],
  analysis: Analysis,
  writer: FindingWriter,
  whole: 'detailed' | 'listed' | undefined,
): Promise<string> {
  const actionable = findings.filter(isActionable);
  const detailed = new Set(
    whole === 'detailed' ? findings : actionable.slice(0, whole ? undefined : mostDetailed),
  );
  const times = whole === 'detailed' ? undefined : analysis.times;
  const tabled = times ? hottestOf(findings) : [];
  const rest = findings.filter((finding) => !detailed.has(finding) && !tabled.includes(finding));
  const listed = rest.slice(0, whole ? undefined : mostListed);
  let text = times
    ? hotLoopsText(findings, times, (place) => placeText(place, writer.style.shownPath))
    : '';
  for (const finding of detailed) {
    text += `${writer.brief(finding)}${await writer.detail(finding, analysis)}\n`;
  }
  text += listed.map((finding) => writer.brief(finding)).join('');
  if (rest.length > listed.length) {
    text += `… and ${rest.length - listed.length} more. Use --at FILE[:LINE], --topic or --all.\n`;
  }
  const vectorized = findings.filter((f) => f.topic === 'vectorization' && f.verdict === 'applied');
  const counts = `${actionable.length} to act on, ${plural(vectorized.length, 'loop')} vectorized`;
  const total = `${plural(findings.length, 'finding')} from ${plural(analysis.remarkCount, 'remark')}`;
  return `${text}${listed.length > 0 ? '\n' : ''}${total}: ${counts}.\n`;
}

const oneLine = (text: string): string => escapeTerminal(text.replace(/\s*\n\s*/g, ' '));
