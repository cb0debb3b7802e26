// Tells which findings the mouse or the cursor is on.
import type { FileView, Span, Spot } from './protocol.js';

const mostInHover = 3;

export interface Hit {
  spots: Spot[];
  /** The text to highlight. Absent on the label at the end of a line. */
  span: Span | undefined;
}

/** The findings under the mouse. `line` and `character` count from 0. */
export function hitAt(
  view: FileView | undefined,
  { line, character }: { line: number; character: number },
  lineLength: number,
): Hit | undefined {
  const isAtLabel = character >= lineLength;
  const isOn = (span: Span): boolean =>
    span.line === line && span.start <= character && character <= span.end;
  const isUnderMouse = (span: Span): boolean => (isAtLabel ? span.line === line : isOn(span));
  const spots = view?.spots.filter(({ spans }) => spans.some(isUnderMouse)) ?? [];
  const span = spots[0]?.spans.find(isUnderMouse);
  const asSeen = (spot: Spot): Spot =>
    spot.spans[0] && isOn(spot.spans[0]) ? { ...spot, ...spot.underDiagnostic } : spot;
  const shown = spots.slice(0, mostInHover).map(asSeen).map(withNewActions);
  return span && { spots: shown, span: isAtLabel ? undefined : span };
}

/** An action works on a line, so a second finding on that line would only repeat it. */
function withNewActions(spot: Spot, index: number, all: readonly Spot[]): Spot {
  const offered = all
    .slice(0, index)
    .filter(({ line }) => line === spot.line)
    .flatMap(({ actions }) => actions);
  return { ...spot, actions: spot.actions.filter((action) => !offered.includes(action)) };
}

/** The first finding on a line, from 0, for which fixes can be tried. */
export function fixableOn(view: FileView | undefined, row: number): Spot | undefined {
  return view?.spots.find(
    ({ isFixable, spans }) => isFixable && spans.some(({ line }) => line === row),
  );
}
