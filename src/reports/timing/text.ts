import { escapeTerminal } from '../../support/escape.js';
import { formatValue } from '../../timing/format.js';
import type { ProgramSummary } from '../../timing/summary.js';
import { conclusionsOf, tablesOf, type Table } from './tables.js';

export function timingText(programs: ProgramSummary[]): string {
  return escapeTerminal(programs.map(programText).join(''));
}

function programText(program: ProgramSummary): string {
  const blocks = [
    ...(program.builds.length > 0 ? farosBlocks(program) : [program.name]),
    ...tablesOf(program).map(align),
    conclusionsOf(program).join('\n'),
  ];
  return `=======\n${blocks.filter(Boolean).join('\n\n')}\n=======\n`;
}

/** The lines that LLNL's FAROS prints, which people's scripts read. */
function farosBlocks({ name, unit, reference, builds }: ProgramSummary): string[] {
  const runs = builds.map((build) => `'${build.name}': ${build.runs}`).join(', ');
  const ranking = builds.map((build) => {
    const mean = Math.abs(build.mean) < 0.01 ? formatValue(build.mean) : build.mean.toFixed(3);
    const slowdown = build.slowdown?.toFixed(3) ?? 'nan';
    return `${build.name} : ${mean.padStart(8)} ${unit}, slowdown/${reference}: ${slowdown.padStart(8)}`;
  });
  return [`${name} # runs {${runs}}`, '# Results', ['## Ranked by speed', ...ranking].join('\n')];
}

export function align(table: Table): string {
  const width = (column: number): number =>
    Math.max(...table.map((row) => row[column]?.length ?? 0));
  const pad = (text: string, column: number): string =>
    column === 0 ? text.padEnd(width(column)) : text.padStart(width(column));
  return table.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
