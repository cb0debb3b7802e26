// The calls that tell the runtime where a Fortran loop and its iterations begin and end.
import { unique } from '../../support/collections.js';
import { assignmentsIn, type FortranLoop } from '../fortran/loop.js';
import { namesIn } from '../fortran/source.js';
import type { Piece, Probe } from './model.js';

/** For the promise of independence. Undefined for a loop that may be entered or left by a jump. */
export function fortranProbe(site: number, loop: FortranLoop): Probe | undefined {
  const { source, head, last, body, directives, unit, variables, counter } = loop;
  const assignments = assignmentsIn(body);
  if (!assignments || head.label !== undefined) return undefined;
  const linesAt = (row: number, ...lines: string[]): Piece => ({
    at: source.draft.startOf(row),
    text: lines.map((line) => `${line}\n`).join(''),
    rank: 1,
  });
  // Two lines keep each call within the columns of fixed form.
  const next = source.isFixed ? '\n     &' : '&\n';
  const variable = (name: string, isOwn: boolean): string =>
    `      call farosvariable(${site}, loc(${name}),${next} sizeof(${name}), ${Number(isOwn)})`;
  const scalars = assignments
    .filter(({ subscripts }) => subscripts.length === 0)
    .map(({ name }) => name);
  const dummies = namesIn(unit[0]?.text ?? '');
  const locals = assignments
    .map(({ name }) => name)
    .filter((name) => {
      const [bound] = variables.get(name)?.bounds ?? [];
      return bound !== undefined && !bound.endsWith(':') && !dummies.includes(name);
    });
  const startsTeam = directives.some(({ text }) => /parallel|taskloop|teams/.test(text));
  const leave = `      call farosleave(${site})`;
  const { label = '' } = last;
  // The statement that ends an old loop belongs to its body, so its label moves to a `continue`.
  const labelAt = source.draft.startOf(last.row) + (source.rows[last.row]?.indexOf(label) ?? 0);
  const ending = body.includes(last)
    ? [
        { at: labelAt, text: ' '.repeat(label.length), drops: label.length, rank: 2 },
        { ...linesAt(last.lastRow + 1, leave, `${label.padEnd(6)}continue`), rank: 0 },
      ]
    : [linesAt(last.row, leave)];
  return {
    names: [],
    pieces: [
      linesAt((directives[0] ?? head).row, `      call farosenter(${site}, ${Number(startsTeam)})`),
      linesAt(
        head.lastRow + 1,
        `      call farositerate(${site})`,
        ...unique([counter, ...scalars]).map((name) => variable(name, true)),
        ...unique(locals).map((name) => variable(name, false)),
      ),
      ...ending,
    ],
  };
}
