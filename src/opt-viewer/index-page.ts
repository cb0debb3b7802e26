import type { Place } from '../findings/model.js';
import { samenessBetween } from '../harness/build/provenance.js';
import { readableName } from '../remarks/demangle.js';
import { readableMessage } from '../remarks/message.js';
import { describeProblem, kindOf, remarkKinds } from '../remarks/model.js';
import { changesHtml } from '../reports/html/changes.js';
import { htmlData, htmlNotice, htmlPage } from '../reports/html/page.js';
import { escapeHtml } from '../support/escape.js';
import { plural } from '../support/text.js';
import { checkbox, filterBar, heading, kindMarks, navigation, passOf, signOf } from './frame.js';
import type { Report, Website, SourcePage } from './site.js';

/** A longer list of sources starts closed, so that the remarks are in sight. */
const mostOpenSources = 12;

export function indexPage(site: Website): string {
  const { report, pages } = site;
  const problems = report.builds.flatMap((build) => build.problems).slice(0, 5);
  const withRemarks = pages.filter((page) => page.entries.length > 0);
  const body = [
    heading(escapeHtml(report.program), report.title, navigation(report)),
    ...problems.map((problem) => htmlNotice(describeProblem(problem))),
    changeList(site),
    `<h2>${report.builds.length > 1 ? 'Raw differences' : 'Remarks'}</h2>`,
    `<p class="quiet">${escapeHtml(summary(report))}</p>`,
    sourceList(withRemarks, false),
    sourceList(withRemarks, true),
    withRemarks.length > 0 ? remarkTable(site) : '',
  ];
  return htmlPage({
    title: `${report.program} · ${report.title}`,
    body: body.join('\n'),
    styles: ['remarks.css'],
    scripts: withRemarks.length > 0 ? ['filters.js', 'index.js'] : [],
  });
}

function changeList({ report: { builds, comparison }, pages }: Website): string {
  const [before, after] = builds;
  if (!before || !after || !comparison?.sharedSources) return '';
  const { changes, unmatched } = comparison;
  const doubt = `Changes may be missing: loops could not be matched without the text of ${unmatched.join(', ')}.`;
  const placeHtml = ({ path, file = '', line }: Place): string => {
    const page = pages.find(
      ({ source }) =>
        (source.path ?? source.file) === (path ?? file) && source.builds.has(after.name),
    );
    const text = escapeHtml(`${page?.label ?? file}:${line}`);
    return page ? `<a href="${page.href}#L${line}">${text}</a>` : text;
  };
  const names = [before.name, after.name] as const;
  const sameness = samenessBetween([before.analysis, after.analysis], names);
  const table = changesHtml(changes, names, placeHtml, sameness);
  return table + (unmatched.length > 0 ? htmlNotice(doubt) : '');
}

function summary({ builds: [first, second], entries }: Report): string {
  if (!first) return '';
  if (!second) {
    const unplaced = first.unplaced
      ? ` Left out: ${plural(first.unplaced, 'record')} without a position.`
      : '';
    return `${plural(entries.length, 'distinct remark')}, of ${plural(first.records, 'record')}.${unplaced}`;
  }
  if (entries.length === 0) return `No such remark differs between the two builds.`;
  const added = entries.filter((entry) => entry.added).length;
  return `${plural(entries.length - added, 'remark')} only in ${first.name} (-), ${plural(added, 'remark')} only in ${second.name} (+). A remark that moved, or whose numbers changed, is on both sides.`;
}

function sourceList(all: readonly SourcePage[], isSystem: boolean): string {
  const pages = all.filter((page) => page.source.isSystem === isSystem);
  if (pages.length === 0) return '';
  const items = pages.map(({ source, href, label, entries }) => {
    const counts = remarkKinds.map((kind) => {
      const count = entries.filter(({ remark }) => kindOf(remark.tag) === kind).length;
      return count
        ? ` <span class="${kind}" title="${kind}">${kindMarks[kind]} ${count}</span>`
        : '';
    });
    const missing = source.content ? '' : ' <span class="quiet">not found</span>';
    return `<li><a href="${href}" title="${escapeHtml(source.file)}">${escapeHtml(label)}</a>${counts.join('')}${missing}</li>`;
  });
  const isOpen = !isSystem && pages.length <= mostOpenSources;
  const title = plural(pages.length, isSystem ? 'system header' : 'source');
  return `<details class="sources"${isOpen ? ' open' : ''}><summary>${title}</summary><ul>${items.join('\n')}</ul></details>`;
}

/** The browser draws the rows, a few hundred at a time. */
function remarkTable(site: Website): string {
  const { report, pages, mostHotness } = site;
  const hasSystem = pages.some(({ source }) => source.isSystem);
  const columns = ['Location', ...(mostHotness ? ['Hotness'] : []), 'Pass', 'Message', 'Function'];
  const cells = columns.map(
    (name) => `<th data-column="${name.toLowerCase()}"><button>${name}</button></th>`,
  );
  return `${filterBar(report, report.entries, hasSystem ? checkbox('system', 'on', 'system headers', false) : '')}
<noscript>${htmlNotice('This table needs JavaScript. The pages of the sources do not.')}</noscript>
<table id="remarks"><thead><tr>${cells.join('')}</tr></thead><tbody></tbody></table>
<button id="more" hidden>Show more</button>
${htmlData('data', tableData(site))}`;
}

/** media/report/index.js reads this. Texts repeat, so rows hold their numbers. */
function tableData({ pages, mostHotness }: Website): unknown {
  const texts = new Map<string, number>();
  const numberOf = (text: string): number => {
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) ?? 0;
  };
  const sources = pages.map(({ source, label, href, entries }) => ({
    label,
    href,
    isSystem: source.isSystem,
    rows: entries.map((entry) => {
      const { tag, name, location } = entry.remark;
      const functions = [...new Set(entry.functions.map((symbol) => readableName(symbol)))].join(
        ', ',
      );
      const message = readableMessage(entry.remark) || name;
      const words = [kindOf(tag), signOf(entry), passOf(entry), name, message, functions];
      return [location.line, location.column, entry.hotness ?? -1, ...words.map(numberOf)];
    }),
  }));
  return { sources, texts: [...texts.keys()], marks: kindMarks, mostHotness };
}
