// What `faros profile` prints: a table of loops by time, or JSON.
import { shareError, type Profile, type ProfileLoop } from '../profile/model.js';
import { escapeTerminal } from '../support/escape.js';
import { plural, shorten } from '../support/text.js';

export interface ProfileTextOptions {
  shownPath: (path: string) => string;
  /** Also the rows that are too small to matter. */
  all?: boolean;
}

const SMALLEST_SHARE = 0.005;
const FEWEST_ROWS = 10;

export function profileJson(profiles: readonly Profile[]): unknown {
  return {
    schema: 1,
    profiles: profiles.map(({ modules: _, sources, ...shown }) => shown),
  };
}

export function profileText(profiles: readonly Profile[], options: ProfileTextOptions): string {
  return escapeTerminal(profiles.map((profile) => textOf(profile, options)).join('\n'));
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function textOf(profile: Profile, { shownPath, all }: ProfileTextOptions): string {
  const time = (share: number): string[] => [percent(share), (share * profile.seconds).toFixed(2)];
  const isShown = ({ share, callShare }: ProfileLoop, index: number): boolean =>
    all || share + callShare >= SMALLEST_SHARE || (index < FEWEST_ROWS && share > 0);
  const loops = profile.loops
    .filter(isShown)
    .map((loop) => [
      ...time(loop.share),
      percent(loop.totalShare),
      loop.vectorShare === undefined ? '' : `${Math.round(100 * loop.vectorShare)}%`,
      `${shownPath(loop.path)}:${loop.line}:${loop.column}${loop.function ? `  ${shorten(loop.function, 50)}` : ''}`,
    ]);
  const others = (rows: { share: number }[], noun: string): string[][] => {
    const small = rows.filter(({ share }) => share > 0);
    const share = small.reduce((sum, each) => sum + each.share, 0);
    return small.length === 0
      ? []
      : [[...time(share), '', '', plural(small.length, `other ${noun}`)]];
  };
  const named = profile.elsewhere.filter(({ share }) => all || share >= SMALLEST_SHARE);
  const rest = [
    ...named.map(({ share, name }) => [...time(share), '', '', shorten(name, 100)]),
    ...others(profile.elsewhere.slice(named.length), 'place'),
  ];
  const table = [
    ['Share', 'Seconds', 'Total', 'Vector', 'Loop'],
    ...loops,
    ...others(
      profile.loops.filter((loop, index) => !isShown(loop, index)),
      'loop',
    ),
    ...(rest.length > 0 ? [[], ['', '', '', '', 'Elsewhere'], ...rest] : []),
  ];
  const widths = [6, 7, 6, 6];
  const lines = table.map((row) =>
    row
      .map((cell, column) => cell.padStart(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  const total = profile.hasStacks
    ? 'Total adds inner loops and calls.'
    : 'Total adds inner loops. Calls need stacks, as "perf record --call-graph dwarf" takes them.';
  const largest = Math.max(profile.loops[0]?.samples ?? 0, profile.elsewhere[0]?.samples ?? 0);
  const error = 100 * shareError(Math.min(largest, profile.samples / 2), profile);
  const footer = `Shares are good to ±${error.toFixed(1)} points. ${total}`;
  return `${headingOf(profile)}\n\n${lines.join('\n')}\n\n${footer}\n`;
}

function headingOf({ program, build, sampler, samples, seconds, threads }: Profile): string {
  const name = program === undefined ? '' : `${program} · ${build}: `;
  const spread = threads > 1 ? ` on ${threads} threads` : '';
  const by = sampler === 'perf' ? 'perf' : 'the timer';
  return `${name}${seconds.toFixed(2)} s of processor time${spread}, in ${plural(samples, 'sample')} by ${by}`;
}
