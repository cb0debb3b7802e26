// The results of executables that a rebuild has replaced.
import type { Detail, EarlierResult } from '../timing/panel-data.js';
import { fold, section, withUnit } from './controls.js';
import { h, type Child } from './dom.js';
import type { Page } from './page.js';
import { buildLabel } from './plot.js';
import { figure, sortRows, table, type Column } from './table.js';

const name = 'Earlier results';
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function earlierView(page: Page, { earlier, buildNames, unit }: Detail): Child {
  if (earlier.length === 0) return undefined;
  const columns: Column<EarlierResult>[] = [
    {
      name: 'Build',
      style: 'words',
      value: (row) => row.build,
      cell: (row) => buildLabel(buildNames, row.build),
    },
    {
      ...figure(
        'Replaced',
        (row) => Date.parse(row.replacedAt) || undefined,
        (time) => dates.format(time),
      ),
      style: 'words',
    },
    {
      name: 'Revision',
      style: 'words quiet',
      value: ({ facts }) => facts.revision,
      cell: ({ facts }) => facts.revision?.replace(/(?<=^[\da-f]{8})[\da-f]+/, ''),
    },
    figure(
      'Mean',
      (row) => row.mean,
      (mean, row) => (row.isRunAlike ? withUnit(mean, unit) : withUnit(mean, '').trim()),
    ),
    figure('Samples', (row) => row.runs, String),
    {
      name: 'Since then',
      style: 'words',
      value: (row) => row.verdict?.kind ?? (row.isRunAlike ? undefined : ''),
      cell: sinceThen,
    },
  ];
  const sort = page.choices.sorts[name];
  const { shown, toggle } = fold(page, name, sortRows(earlier, columns, sort), 4);
  return section(name, table(page, { name, columns, rows: shown, sort }), toggle);
}

function sinceThen({ verdict, isRunAlike, facts }: EarlierResult): Child {
  if (verdict) return h(`span.tone.${verdict.kind}`, {}, verdict.text);
  return (
    !isRunAlike &&
    h('span.quiet', { title: facts.command }, 'not comparable: it was run or measured otherwise')
  );
}
