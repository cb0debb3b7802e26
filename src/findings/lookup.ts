import { type Extent, isWithin } from '../source/loops/model.js';
import type { Finding } from './model.js';

/** Whether a line is a finding's own: its call, or its loop's header or directive. */
export function isOnLine({ loop, line: own, repeats = [] }: Finding, line: number): boolean {
  if (loop) return loop.leadLine <= line && line <= loop.headerEnd.line;
  return own === line || repeats.some((call) => call.line === line);
}

/** What someone who points at a line asks about: its own findings, or else its innermost loop's. */
export function findingsAt(findings: readonly Finding[], line: number): Finding[] {
  const own = findings.filter((finding) => isOnLine(finding, line));
  if (own.length > 0) return own;
  const holds = (extent: Extent): boolean => extent.line <= line && line <= extent.end.line;
  const around = findings.filter(({ loop }) => loop && holds(loop));
  // A lambda that is kept in a variable runs at the calls that are given it.
  const given = findings.filter(({ loop }) => loop?.call?.bodies.some(holds));
  const isInner = ({ loop }: Finding): boolean =>
    given.some((each) => each.loop?.call?.bodies.some((body) => loop && isWithin(loop, body)));
  if (given.length > 0 && !around.some(isInner)) return given;
  const innermost = Math.max(...around.map(({ loop }) => loop?.line ?? 0));
  return around.filter(({ loop }) => loop?.line === innermost);
}
