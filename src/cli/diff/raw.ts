import type { Analysis } from '../../findings/analysis.js';
import { remarkMatcher } from '../../findings/filter.js';
import { rawDiff } from '../../findings/raw-diff.js';
import { readableMessage } from '../../remarks/message.js';
import { type Remark, keep } from '../../remarks/model.js';
import { readRemarks } from '../../remarks/read.js';
import { remarkJson } from '../../reports/remark-json.js';
import { escapeTerminal, markdownBlock } from '../../support/escape.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson } from '../output.js';

/** The set difference of LLNL's FAROS, a record to a line. */
export async function rawDiffText(
  [before, after]: readonly [Analysis, Analysis],
  options: InputOptions & OutputOptions<string>,
): Promise<string> {
  const remarks = rawDiff(await remarksOf(before, options), await remarksOf(after, options));
  if (options.format === 'json') {
    return toJson({
      schema: 1,
      remarks: remarks.map((r) => ({ ...remarkJson(r), added: r.added })),
    });
  }
  const lines = remarks.map((remark) => {
    const { added, location: at, pass, name, tag } = remark;
    const head = `${added ? '+' : '-'}${pass} ${at?.file}:${at?.line}:${at?.column} ${tag} ${name}`;
    return escapeTerminal(`${head}: ${readableMessage(remark)}`.replace(/\s*\n\s*/g, ' '));
  });
  if (options.format === 'markdown') return `${markdownBlock(lines.join('\n'), 'diff')}\n`;
  return lines.map((line) => `${line}\n`).join('');
}

async function remarksOf({ build, resolver }: Analysis, options: InputOptions): Promise<Remark[]> {
  const matches = remarkMatcher(options);
  const remarks: Remark[] = [];
  for (const from of build.files) {
    const visit = (remark: Remark): void => {
      if (matches(remark, (file) => resolver.resolve(file, from))) remarks.push(keep(remark));
    };
    await readRemarks(from.path, visit, { range: from.range });
  }
  return remarks;
}
