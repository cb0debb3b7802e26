import assert from 'node:assert/strict';
import { loopAt } from './programs.js';

export const contextIn = (root, warnings = []) => ({
  root,
  signal: new AbortController().signal,
  emit: () => undefined,
  warn: (message) => warnings.push(message),
  detail: () => undefined,
});

/** The tests take a hundred samples or so. The benchmark holds shares to 3 points. */
export function assertNear(actual, expected, what) {
  assert.ok(Math.abs(actual - expected) < 0.13, `${what} is ${actual}, not near ${expected}`);
}

export function assertShares(profile, expected, key = 'share') {
  for (const [mark, share] of Object.entries(expected))
    assertNear(loopAt(profile, mark)?.[key] ?? 0, share, `The ${key} of ${mark}`);
  const sum = [...profile.loops, ...profile.elsewhere].reduce((all, each) => all + each.share, 0);
  assert.ok(Math.abs(sum - 1) < 1e-9, `The shares add up to ${sum}`);
}
