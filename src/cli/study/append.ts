import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../../support/errors.js';
import { readIfPresent } from '../../support/files.js';
import { splitLines } from '../../support/text.js';
import { appendWhole } from '../../support/whole-file.js';

/** Adds a table's rows to a CSV file that is new, or has the same columns. */
export async function appendCsv(file: string, table: string): Promise<void> {
  const [headings = ''] = splitLines(table);
  const old = (await readIfPresent(file))?.toString().replace(/^\uFEFF/, '') ?? '';
  await mkdir(path.dirname(file), { recursive: true });
  if (old === '') return appendWhole(file, table);
  if (splitLines(old)[0]?.replaceAll('"', '') !== headings)
    throw new UserError(
      `${file} has other columns, separators or encoding than a study writes, and is left as it is. Name a new file.`,
    );
  const rows = `${old.endsWith('\n') ? '' : '\n'}${table.slice(headings.length + 1)}`;
  await appendWhole(file, old.includes('\r\n') ? rows.replaceAll('\n', '\r\n') : rows);
}
