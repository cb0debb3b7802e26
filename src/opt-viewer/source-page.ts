import { readableName } from '../remarks/demangle.js';
import { readableMessage } from '../remarks/message.js';
import { type RemarkArg, kindOf } from '../remarks/model.js';
import { htmlNotice, htmlPage } from '../reports/html/page.js';
import { groupBy } from '../support/collections.js';
import { escapeHtml } from '../support/escape.js';
import { shorten } from '../support/text.js';
import type { Entry, Place } from './build.js';
import { checkbox, filterBar, heading, markHtml, passOf, signOf } from './frame.js';
import type { Website, SourcePage } from './site.js';

/** These stay in sight. A line's other remarks fold behind it, or they would drown the source. */
const loopPasses = new Set(['loop-vectorize', '', 'transform-warning', 'vect']);
const mostInSight = 6;
/** A page with no more remarks than this starts unfolded. */
const mostUnfolded = 30;
const mostIndent = 160;
const mostFunctions = 3;

export function missingSourceMessage(file: string): string {
  return `The source ${file} was not found, so its remarks are listed without it. Build again with -b, which keeps the text of each source.`;
}

export function sourcePage(site: Website, { source, label, entries }: SourcePage): string {
  const { report } = site;
  const byLine = groupBy(entries, ({ remark }) => remark.location.line);
  const beyond = [...byLine.keys()].filter((line) => line > source.lines.length);
  const block = (line: number, code: string): string =>
    `<div class="line" id="L${line}"><a href="#L${line}">${line || ''}</a><code>${code}</code>${remarksOfLine(site, byLine.get(line) ?? [])}</div>`;
  const changed = `Some remarks lie beyond the last line, so the source has changed since it was compiled. Build again with -b.`;
  const switches = [
    checkbox('unfold', 'on', 'unfold all', entries.length <= mostUnfolded),
    checkbox('brief', 'on', 'only lines with remarks', false),
  ];
  const body = [
    heading(
      `<a href="index.html">${escapeHtml(`${report.program} · ${report.title}`)}</a>`,
      label,
      `<p class="quiet">${escapeHtml(source.file)}</p>`,
    ),
    source.content ? '' : htmlNotice(missingSourceMessage(source.file)),
    source.content && beyond.length > 0 ? htmlNotice(changed) : '',
    entries.length > 0 ? filterBar(report, entries, switches.join('')) : '',
    '<main class="source">',
    source.htmlLines.map((code, index) => block(index + 1, code)).join('\n'),
    beyond.map((line) => block(line, '')).join('\n'),
    byLine.has(0) ? block(0, '<i class="quiet">Code that the compiler made, with no line</i>') : '',
    '</main>',
  ];
  return htmlPage({
    title: `${label} · ${report.title}`,
    body: body.join('\n'),
    styles: ['remarks.css'],
    scripts: entries.length > 0 ? ['filters.js', 'source.js'] : [],
  });
}

export function aliasPage({ label, href }: SourcePage): string {
  const body = `<p>This source is shown as <a href="${href}">${escapeHtml(label)}</a>.</p>`;
  return htmlPage({ title: label, body, scripts: ['alias.js'] });
}

function remarksOfLine(site: Website, entries: readonly Entry[]): string {
  const ofLoops = entries.filter(({ remark }) => loopPasses.has(remark.pass));
  const inSight = ofLoops.length <= mostInSight ? ofLoops : [];
  const folded = entries.filter((entry) => !inSight.includes(entry));
  const rows = (some: readonly Entry[]): string => some.map((e) => remarkRow(site, e)).join('\n');
  if (folded.length === 0) return rows(inSight);
  const chips = [...groupBy(folded, labelOf)].map(
    ([label, { length, 0: first }]) =>
      `<span class="chip ${kindOf(first?.remark.tag ?? '')}" data-label="${label}">${label} <i>${length}</i></span>`,
  );
  return `<details><summary>${chips.join(' ')}</summary>${rows(folded)}</details>${rows(inSight)}`;
}

/** `✗ +gvn`, as HTML. */
function labelOf(entry: Entry): string {
  return `${markHtml(kindOf(entry.remark.tag))} ${signOf(entry)}${escapeHtml(passOf(entry))}`;
}

function remarkRow(site: Website, entry: Entry): string {
  const { tag, name, location } = entry.remark;
  const data = `data-kind="${kindOf(tag)}" data-pass="${escapeHtml(passOf(entry))}" data-side="${signOf(entry)}"`;
  const indent = blankedOut(entry.source.textBefore(location.line, location.column));
  const caret = `<span class="caret">${indent}${location.column > 0 ? '^' : ' '}</span>`;
  const text = `<b title="${escapeHtml(name)}">${labelOf(entry)}</b> ${message(site, entry)} ${context(site, entry)}`;
  return `<div class="remark ${kindOf(tag)}" ${data}>${hotnessOf(site, entry)}${caret}<span class="text">${text}</span></div>`;
}

function hotnessOf({ mostHotness }: Website, { hotness }: Entry): string {
  if (hotness === undefined || mostHotness === 0) return '';
  const share = ((100 * hotness) / mostHotness).toFixed(1);
  return `<span class="hotness" title="Hotness ${hotness}">${share}%</span>`;
}

/** Blanks as wide as the text. */
function blankedOut(text: string): string {
  const head = text.slice(0, mostIndent);
  if (/^[ -~]*$/.test(head)) return ' '.repeat(head.length);
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
  return head.replace(/\p{M}/gu, '').replace(wide, '  ').replace(/[^\t]/gu, ' ');
}

/** The compiler's words. Those that name a place lead to it. */
function message(site: Website, { remark, source, argPlaces }: Entry): string {
  const parts = remark.args.map((arg, index) => {
    const place = argPlaces[index];
    const text = escapeHtml(wordsOf(arg));
    const isHere = place?.source === source && place.line === remark.location.line;
    return place && !isHere ? link(site, place, text) : text;
  });
  return parts.join('').trim() || escapeHtml(remark.name);
}

function wordsOf(arg: RemarkArg): string {
  if (arg.key === 'String' && !arg.value.startsWith('_')) return arg.value;
  const words = readableMessage({ args: [arg] });
  return words === arg.value.trim() ? arg.value : words;
}

/** The functions that held the code: after inlining, not the one around it in the source. */
function context(site: Website, { functions, build }: Entry): string {
  const names = groupBy(functions, readableName);
  const shown = [...names].slice(0, mostFunctions).map(([name, [symbol = '']]) => {
    const place = build.definitions.get(symbol);
    const text = escapeHtml(shorten(name, 80));
    return place ? link(site, place, text) : text;
  });
  const rest = [...names.keys()].slice(mostFunctions);
  const more = rest.length
    ? ` <span title="${escapeHtml(rest.join('\n'))}">and ${rest.length} more</span>`
    : '';
  return `<span class="context">in ${shown.join(', ')}${more}</span>`;
}

function link(site: Website, place: Place, html: string): string {
  const href = site.hrefOf(place);
  if (href) return `<a href="${href}">${html}</a>`;
  return `<span title="${escapeHtml(place.source.file)}:${place.line}">${html}</span>`;
}
