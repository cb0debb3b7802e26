import type { Place } from '../findings/model.js';

/** `src/a.c:12:3`. */
export function placeText(place: Place, shownPath: (path: string) => string): string {
  const file = place.path === undefined ? place.file : shownPath(place.path);
  const parts = [file ?? '(no position)', place.line, place.column];
  return parts.filter((part) => part !== undefined).join(':');
}
