// The formats of `faros export` that hold a record for each remark.
import { stringify } from 'csv-stringify/sync';
import type { Remark } from '../remarks/model.js';
import { escapeCell } from '../support/escape.js';
import { remarkJson } from './remark-json.js';

/** Set where one export holds several builds. */
interface Origin {
  program?: string | undefined;
  build?: string;
}

interface Format {
  start: string;
  record: (remark: Remark, origin: Origin) => string;
  between: string;
  end: string;
}

const json = (remark: Remark, origin: Origin): string =>
  JSON.stringify(Object.assign(remarkJson(remark), origin));

// prettier-ignore
const columns = ['kind', 'tag', 'pass', 'name', 'function', 'file', 'line', 'column', 'hotness', 'message', 'args', 'added', 'program', 'build'];

function csv(remark: Remark, origin: Origin): string {
  return stringify([Object.assign(remarkJson(remark), origin)], {
    columns,
    escape_formulas: true,
    cast: { string: escapeCell, boolean: String },
  });
}

export const recordFormats = {
  json: { start: '[', record: (...all) => `\n${json(...all)}`, between: ',', end: '\n]\n' },
  jsonl: { start: '', record: (...all) => `${json(...all)}\n`, between: '', end: '' },
  csv: { start: `${columns.join()}\n`, record: csv, between: '', end: '' },
} satisfies Record<string, Format>;

export type RecordFormat = keyof typeof recordFormats;
