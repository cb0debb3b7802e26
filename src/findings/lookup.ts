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
  const around = findings.filter(({ loop }) => loop && loop.line <= line && line <= loop.end.line);
  const innermost = Math.max(...around.map(({ loop }) => loop?.line ?? 0));
  return around.filter(({ loop }) => loop?.line === innermost);
}
