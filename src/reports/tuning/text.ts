// A tuning for a terminal.
import type { RejectedFix, TunedProgram, Tuning } from '../../fixes/tuning/model.js';
import { groupBy } from '../../support/collections.js';
import { escapeTerminal } from '../../support/escape.js';
import { plural } from '../../support/text.js';
import { realPath } from '../../support/walk.js';
import { beside, factLines, patchLines } from '../terminal.js';
import type { Style } from '../why.js';
// prettier-ignore
import { allowingOf, factsOf, gainText, headings, headlineOf, longestOf, loopTimeText, permissionsOf, shareText, stopOf, summaryOf, whereOf, withheldFactsOf } from './sentences.js';

const barWidth = 30;
const labelWidth = 21;

export function tuningText({ programs }: Tuning, style: Style): string {
  return programs.map((program) => programText(program, style)).join('\n');
}

function programText(program: TunedProgram, style: Style): string {
  const { colours, shownPath } = style;
  const { bold, dim, green } = colours;
  const { kept, flags, unhelped, outcome } = program;
  const section = (heading: string, parts: string[], gap = ''): string =>
    parts.length > 0 ? `${bold(heading)}\n${parts.join(gap)}` : '';
  const stop = stopOf(program);
  const headline = bold(escapeTerminal(headlineOf(program)));
  return [
    `${outcome === 'faster' ? green(headline) : headline}\n${factLines(summaryOf(program), colours)}${stop ? `${beside(0, stop)}\n` : ''}`,
    section(headings.loops, barsOf(program, style)),
    section(
      headings.kept,
      kept.map(
        (fix) =>
          `${green('✓')} ${beside(2, `${whereOf(fix, shownPath)}  ${fix.title}`)} ${dim(`[${fix.names.join()}]`)}\n` +
          factLines(factsOf(fix), colours) +
          patchLines(fix.patch, colours),
      ),
      '\n',
    ),
    section(headings.flags, flags.length > 0 ? [`  ${escapeTerminal(flags.join(' '))}\n`] : []),
    section(
      headings.withheld,
      permissionsOf(program).map(
        (each) =>
          `${gainText(each, program)} ${dim(`(${allowingOf(each)})`)}\n` +
          factLines(withheldFactsOf(each, shownPath), colours, labelWidth),
      ),
    ),
    section(
      headings.unhelped,
      unhelped.map(
        (loop) =>
          `✗ ${beside(2, `${whereOf(loop, shownPath)}  ${shareText(loop)}, ${loop.title}`)}\n  ${dim(beside(2, loop.why))}\n`,
      ),
    ),
    section(headings.rejected, rejectedOf(program, style)),
    program.patch === ''
      ? ''
      : `${dim('"faros tune --last --format patch" with the same -i, -p and --variant gives the patch.')}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** A loop's time after the patch is the solid part of its bar, and what it saved is the light part. */
function barsOf({ loops }: TunedProgram, { colours, shownPath }: Style): string[] {
  const longest = longestOf(loops);
  const cellsOf = (seconds: number): number =>
    Math.max(1, Math.round((barWidth * seconds) / longest));
  const places = loops.map((loop) => escapeTerminal(whereOf(loop, shownPath)));
  const placeWidth = Math.max(0, ...places.map(({ length }) => length));
  return loops.map((loop, index) => {
    const [before, after] = [
      cellsOf(loop.secondsBefore),
      cellsOf(loop.secondsAfter ?? loop.secondsBefore),
    ];
    const saved = colours.green('░'.repeat(Math.max(0, before - after)));
    const bar = '█'.repeat(after) + saved + ' '.repeat(barWidth - Math.max(before, after));
    return `  ${places[index]?.padEnd(placeWidth)}  ${bar}  ${loopTimeText(loop)}\n`;
  });
}

/** Candidates that changed nothing, or were never tried, are many. They are only counted. */
function rejectedOf({ rejected }: TunedProgram, { colours, shownPath }: Style): string[] {
  const isMinor = ({ reason }: RejectedFix): boolean =>
    reason === 'no-effect' || reason === 'out-of-time';
  const lines = [
    ...groupBy(
      rejected.filter((each) => !isMinor(each)),
      (each) => whereOf(each, shownPath),
    ),
  ].map(
    ([place, own]) =>
      `${escapeTerminal(place)}\n` +
      own
        .map(({ names, why }) => `  ${colours.dim(beside(4, `${names.join(' + ')}: ${why}`))}\n`)
        .join(''),
  );
  const counts = [...groupBy(rejected.filter(isMinor), ({ reason }) => reason)].map(
    ([reason, { length }]) =>
      `${plural(length, 'candidate')} ${reason === 'no-effect' ? 'left the loop as it was' : 'could not be judged in time'}.`,
  );
  return counts.length > 0 ? [...lines, `${counts.join(' ')} --format json lists all.\n`] : lines;
}

/** What someone who gets only the patch must know. `folder` is where they are. */
export function patchNotesOf(program: TunedProgram, folder: string): string {
  const { patch, flags, root } = program;
  return [
    `${headlineOf(program)}.`,
    stopOf(program),
    patch === ''
      ? 'There is no patch.'
      : root !== realPath(folder) && `Apply the patch in ${root}.`,
    flags.length > 0 && `Add to the build's flags: ${flags.join(' ')}`,
  ]
    .filter(Boolean)
    .join('\n');
}
