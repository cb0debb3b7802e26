import {
  type FileMarks,
  type LineMarks,
  type Mark,
  Outcome,
  type Pass,
  compareBytes,
  compareMarks,
  merged,
  passes,
} from './marks.js';

/** A line of the listing, or the heading of a group, whose names are yet to be demangled. */
export type Row = string | { functions: string[] };

type PlacedMark = readonly [column: number, mark: Mark];

/** The functions in which a line fared the same. */
interface Group {
  sites: PlacedMark[];
  functions: string[];
}

const mostColumns = 100_000;

export function layOut(
  lines: readonly (readonly [number, string])[],
  marks: FileMarks,
  succinct: boolean,
): Row[] {
  const grouped = new Map([...marks].map(([line, all]) => [line, groupsOf(all, succinct)]));
  const all = [...marks]
    .sort(([a], [b]) => a - b)
    .flatMap(([, functions]) => inOrder(functions).flatMap(([, sites]) => sites));
  const margin = new Margin(mergedSites(all), String(lines.at(-1)?.[0] ?? 0).length, succinct);
  return lines.flatMap(([line, text]): Row[] => {
    const groups = grouped.get(line) ?? [];
    const whole = mergedSites(groups.flatMap(({ sites }) => sites));
    if (groups.length < 2 || passes.every((pass) => whole[pass] !== Outcome.applied)) {
      return margin.rows(line, text, groups[0]?.sites ?? []);
    }
    const rows = groups.flatMap(({ functions, sites }) => [
      { functions },
      ...margin.rows(line, text, sites),
    ]);
    return [' [[', ...rows, ' ]]'];
  });
}

const mergedSites = (sites: readonly PlacedMark[]): Mark => merged(sites.map(([, mark]) => mark));

function inOrder(functions: Map<string, LineMarks>): [string, PlacedMark[]][] {
  return [...functions]
    .sort(([a], [b]) => compareBytes(a, b))
    .map(([name, columns]) => [name, [...columns].sort(([a], [b]) => a - b)]);
}

function groupsOf(functions: Map<string, LineMarks>, succinct: boolean): Group[] {
  const groups: Group[] = [];
  for (const [name, sites] of inOrder(functions)) {
    const same = groups.find((group) => compareSites(group.sites, sites, succinct) === 0);
    if (same) same.functions.push(name);
    else groups.push({ sites, functions: [name] });
  }
  return groups.sort((a, b) => compareSites(a.sites, b.sites, succinct));
}

function compareSites(
  a: readonly PlacedMark[],
  b: readonly PlacedMark[],
  succinct: boolean,
): number {
  for (const [index, [column, mark]] of a.entries()) {
    const other = b[index];
    if (!other) break;
    const order = column - other[0] || compareMarks(mark, other[1], succinct);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** What stands left of the bar: as wide as the file's largest numbers need. */
class Margin {
  private readonly widths: number[];

  constructor(
    most: Mark,
    private readonly digits: number,
    private readonly succinct: boolean,
  ) {
    this.widths = passes.map((pass) =>
      most[pass] === Outcome.applied ? this.marker(pass, most).length : 0,
    );
  }

  /** A pass with several sites on the line gets a row for each, with `^` at its column. */
  rows(line: number, text: string, sites: readonly PlacedMark[]): string[] {
    const crowded = passes.filter(
      (pass) => sites.filter(([, mark]) => mark[pass] !== Outcome.silent).length > 1,
    );
    const alone = passes.filter((pass) => !crowded.includes(pass));
    const number = String(line).padStart(this.digits);
    const carets = sites
      .filter(([, mark]) => crowded.some((pass) => mark[pass] === Outcome.applied))
      .map(([column, mark]) => {
        const caret = '^'.padStart(Math.min(column, mostColumns));
        return `${' '.repeat(this.digits)} ${this.markers(mark, crowded)} | ${caret}`;
      });
    return [`${number} ${this.markers(mergedSites(sites), alone)} | ${text}`, ...carets];
  }

  private markers(mark: Mark, shown: readonly Pass[]): string {
    const cells = passes.map((pass, index) => {
      const isShown = shown.includes(pass) && mark[pass] === Outcome.applied;
      return (isShown ? this.marker(pass, mark) : '').padEnd(this.widths[index] ?? 0);
    });
    return cells.join('');
  }

  private marker(pass: Pass, { unroll, width, interleave }: Mark): string {
    if (pass === 'inline') return 'I';
    if (pass === 'loop-unroll') return this.succinct ? 'U' : `U${unroll}`;
    return this.succinct ? 'V' : `V${width.isScalable ? 'Nx' : ''}${width.lanes},${interleave}`;
  }
}
