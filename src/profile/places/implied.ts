// Loops that the machine code has and the source does not spell out.
import { languageOf } from '../../source/languages.js';
import { groupBy } from '../../support/collections.js';
import type { Frame } from '../../toolchain/machine-code/model.js';
import { lacksLine, type Nests } from './nest.js';
import type { Source } from './sources.js';

/** Optimizers move a few instructions into a loop from other lines. */
const ONE_LINE_PART = 0.8;
/** As `FOR_EACH(i)` or `loop_over(cell)`. */
const LOOP_MACRO = /^\s*(?!for\b)\w*(for|each|loop)\w*\s*\(/i;

/** Whether such a loop may lie inside one of the source's own. */
export const mayImplyLoops = ({ path, text }: Source): boolean =>
  languageOf(path) === 'fortran' || text.lines.some((line) => LOOP_MACRO.test(line));

/** The position of a machine loop that is no loop of the source: an array statement, a macro or a goto. */
export function impliedLoop(code: (readonly Frame[])[], nests: Nests): Frame | undefined {
  const placed = code.flatMap((frames) => {
    const frame = frames.find((each) => nests.userSourceOf(each));
    return frame && !lacksLine(frames) ? [{ frame, row: nests.of([{ frames }]).rows[0] }] : [];
  });
  const [commonest = []] = [
    ...groupBy(placed, ({ frame }) => `${frame.line} ${frame.file}`).values(),
  ].sort((a, b) => b.length - a.length);
  const { frame, row } = commonest[0] ?? {};
  const source = frame && nests.userSourceOf(frame);
  if (!frame || !source) return undefined;
  if (placed.every((each) => !each.row)) return frame;
  if (languageOf(source.path) !== 'fortran') return macroAmong(code, nests);
  if (!row?.loop || row.source !== source) return undefined;
  // GCC gives the test of a vectorized `do` no line, so the statement's text has to decide.
  const counter = /\b(\w+)\s*=/.exec(source.text.line(row.line) ?? '')?.[1];
  const statement = (source.text.line(frame.line) ?? '').replace(/!.*/, '');
  const isArrayStatement =
    statement.includes(':') || !counter || !new RegExp(`\\b${counter}\\b`, 'i').test(statement);
  const isAlone =
    commonest.length >= ONE_LINE_PART * placed.length &&
    placed.at(-1)?.frame.line === frame.line &&
    frame.line !== row.line;
  return isAlone && isArrayStatement ? frame : undefined;
}

/** A macro's code has the macro's line, where a function's code would be inlined from elsewhere. */
function macroAmong(code: (readonly Frame[])[], nests: Nests): Frame | undefined {
  const own = code.flatMap(([frame]) => {
    const source = frame && nests.userSourceOf(frame);
    return frame && source ? [{ frame, source }] : [];
  });
  if (own.some(({ frame, source }) => source.loops.at(frame))) return undefined;
  // A lambda's body may share its line with a call of a function that has such a name.
  const calls = code.flatMap((frames) => frames.slice(1));
  const isCall = ({ file, line }: Frame): boolean =>
    calls.some((call) => call.line === line && call.file === file);
  return own.findLast(
    ({ frame, source }) => LOOP_MACRO.test(source.text.line(frame.line) ?? '') && !isCall(frame),
  )?.frame;
}
