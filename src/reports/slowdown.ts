// Where one build takes more time than another: as a sentence, a table, Markdown, HTML and JSON.
import path from 'node:path';
import { secondsText } from '../findings/time/words.js';
import type { Estimate, Part, Slowdown } from '../profile/slowdown.js';
import { unique } from '../support/collections.js';
import { escapeHtml, escapeMarkdown, escapeTerminal } from '../support/escape.js';
import { plural, wrap } from '../support/text.js';

type ShownPath = (path: string) => string;

const mostNamed = 4;
const mostRows = 10;

/** `srad.cpp:132`, or `the OpenMP runtime`. */
export function partName({ loop, name = '' }: Part, shownPath: ShownPath): string {
  return loop ? `${shownPath(loop.path)}:${loop.line}` : name;
}

/** `lost vectorization`. Empty where the compiler told of no difference. */
function partCause({ change }: Part): string {
  return change ? `${change.change} ${change.topic}` : '';
}

/** `+0.71 s ±0.04`. */
export function differenceText({ seconds, error }: Estimate): string {
  const size = secondsText(Math.abs(seconds));
  const digits = Math.max(size.length - size.indexOf('.') - 3, error < 0.005 ? 3 : 2);
  return `${seconds < 0 ? '−' : '+'}${size} ±${error.toFixed(digits)}`;
}

/** `omp takes 1.10 s more than seq: 0.71 s in a.c:132 (lost vectorization), 0.36 s in a.c:168.` */
export function slowdownSentence({ names, times, difference, parts }: Slowdown): string {
  const [more, less] = difference < 0 ? ['less', 'more'] : ['more', 'less'];
  const kind = times.some(({ threads }) => threads > 1) ? ' processor time' : '';
  const whole = `${names[1]} takes ${secondsText(Math.abs(difference))} ${more}${kind} than ${names[0]}`;
  const clear = parts.filter(({ isClear }) => isClear);
  if (clear.length === 0) return `${whole}, and no loop differs by more than sampling error.`;
  const isAgainst = (part: Part): boolean => part.difference.seconds < 0 !== difference < 0;
  const phrase = (part: Part, word = ''): string => {
    const cause = part.change ? ` (${partCause(part)})` : '';
    const size = secondsText(Math.abs(part.difference.seconds));
    return `${size}${word} in ${partName(part, (file) => path.basename(file))}${cause}`;
  };
  const along = clear.filter((part) => !isAgainst(part)).slice(0, mostNamed);
  const against = clear.find(isAgainst);
  const list = along.length > 0 ? `: ${along.map((part) => phrase(part)).join(', ')}` : '';
  return `${whole}${list}.${against ? ` It takes ${phrase(against, ` ${less}`)}.` : ''}`;
}

/** What the figures are, and what they cannot tell. */
export function slowdownCaveat({ names, times }: Slowdown): string {
  const [before, after] = times;
  const run = (side: 0 | 1): string =>
    `${names[side]} ran for ${secondsText(times[side].wallSeconds ?? 0)} on ${plural(times[side].threads, 'thread')}`;
  const isParallel = times.some(({ threads }) => threads > 1);
  const sentences = [
    'Processor time, from one sampled run of each build. ± is the 95% interval of sampling alone; runs also differ from each other.',
    isParallel && 'The times of all threads are added up.',
    isParallel &&
      before.wallSeconds &&
      after.wallSeconds &&
      `By the clock, ${run(0)}, and ${run(1)}.`,
    unique(times.map(({ sampler }) => sampler)).length > 1 &&
      'The two runs had different samplers.',
  ];
  return sentences.filter(Boolean).join(' ');
}

/** The first parts, and one for all the others, so that the rows add up to the whole. */
export function rowsOf({ parts, rest }: Slowdown, most = mostRows): Part[] {
  const others = [...parts.slice(most), rest];
  const sum = (key: 'before' | 'after' | 'difference'): Estimate => ({
    seconds: others.reduce((all, part) => all + part[key].seconds, 0),
    error: Math.hypot(...others.map((part) => part[key].error)),
  });
  const [before, after, difference] = [sum('before'), sum('after'), sum('difference')];
  const isClear = Math.abs(difference.seconds) > difference.error;
  const last = before.seconds + after.seconds > 0 && {
    ...rest,
    before,
    after,
    difference,
    isClear,
  };
  return [...parts.slice(0, most), ...(last ? [last] : [])];
}

const unclearNote = 'within sampling error';

/** A head and its rows. */
function cellsOf(slowdown: Slowdown, shownPath: ShownPath): string[][] {
  const rows = rowsOf(slowdown).map((part) => [
    partName(part, shownPath),
    secondsText(part.before.seconds),
    secondsText(part.after.seconds),
    differenceText(part.difference),
    [partCause(part), !part.isClear && unclearNote].filter(Boolean).join('; '),
  ]);
  return [['Where', ...slowdown.names, 'Difference', ''], ...rows];
}

export function slowdownText(slowdown: Slowdown, shownPath: ShownPath): string {
  const rows = cellsOf(slowdown, shownPath).map((row) => row.map(escapeTerminal));
  const widthOf = (column: number): number => Math.max(...rows.map((r) => r[column]?.length ?? 0));
  const padded = (cell: string, column: number): string =>
    column % 4 === 0 ? cell.padEnd(widthOf(column)) : cell.padStart(widthOf(column));
  const table = rows.map((row) => `  ${row.map(padded).join('  ')}`.trimEnd());
  const paragraph = (text: string): string[] => [...wrap(escapeTerminal(text), 100), ''];
  const [lead, caveat] = [slowdownSentence(slowdown), slowdownCaveat(slowdown)];
  return `${[...paragraph(lead), ...table, '', ...paragraph(caveat)].join('\n')}\n`;
}

export function slowdownMarkdown(slowdown: Slowdown, shownPath: ShownPath): string {
  const [head, ...rows] = cellsOf(slowdown, shownPath).map(
    (cells) => `| ${cells.map(escapeMarkdown).join(' | ')} |`,
  );
  const table = [head, '| --- | --: | --: | --: | --- |', ...rows].join('\n');
  const [lead, caveat] = [slowdownSentence(slowdown), slowdownCaveat(slowdown)].map(escapeMarkdown);
  return `${lead}\n\n${table}\n\n_${caveat}_\n`;
}

export function slowdownHtml(slowdown: Slowdown, shownPath: ShownPath): string {
  const rows = cellsOf(slowdown, shownPath).map((cells, index) => {
    const tag = index === 0 ? 'th' : 'td';
    return `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  });
  return `<h2>Where the difference goes</h2><p>${escapeHtml(slowdownSentence(slowdown))}</p><table class="times">${rows.join('\n')}</table><p class="quiet">${escapeHtml(slowdownCaveat(slowdown))}</p>`;
}

export function slowdownJson(slowdown: Slowdown): object {
  const { times, difference, parts, rest } = slowdown;
  const partJson = ({ loop, name, change, ...part }: Part): object => ({
    ...{ path: loop?.path, line: loop?.line, column: loop?.column, name },
    before: part.before.seconds,
    after: part.after.seconds,
    difference: part.difference.seconds,
    error: part.difference.error,
    isClear: part.isClear,
    change: change?.change,
    topic: change?.topic,
  });
  const [before, after] = times.map(({ seconds }) => seconds);
  const text = slowdownSentence(slowdown);
  return { before, after, difference, text, parts: [...parts, rest].map(partJson) };
}
