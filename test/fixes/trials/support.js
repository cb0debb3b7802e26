import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { withScratch } from '../../../src/support/scratch.js';
import { findOriginal, trialOf, tryFixes } from '../../../src/fixes/trials/trial.js';
import { root } from '../../support/cli.js';
import { targetFlags } from '../../support/compilers.js';

export const clang = ['clang-19', '-O3', ...targetFlags];
export const gcc = ['gcc', '-O3'];

/** A source of test/fixtures/advice. */
export const fixture = (name) =>
  readFileSync(path.join(root, 'test', 'fixtures', 'advice', name), 'utf8');

export const contextIn = (folder) => ({
  root: folder,
  signal: new AbortController().signal,
  emit: () => undefined,
  warn: () => undefined,
  detail: () => undefined,
});

/** What `faros try FILE:LINE --fix NAMES -- COMMAND` finds, without starting a process for it. */
export function trialIn(folder, place, command, names) {
  const [file, line] = place.split(':');
  const context = contextIn(folder);
  const request = { file: path.join(folder, file), line: Number(line), command };
  return withScratch(async (scratch) => {
    const original = await findOriginal(request, scratch, context);
    return trialOf(await tryFixes(original, names, scratch, context), folder);
  });
}

export const outcomesOf = ({ candidates }) =>
  Object.fromEntries(candidates.map(({ names, outcome }) => [names.join(), outcome]));

export function applyPatch(folder, input) {
  execFileSync('git', ['apply', '--unidiff-zero', '--whitespace=nowarn'], { cwd: folder, input });
}

/** Each file of a folder, with its content's hash, its mode and the time of its last change. */
export function stateOf(folder) {
  return readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => {
      const file = path.join(folder, name);
      const stats = statSync(file);
      if (!stats.isFile()) return name;
      const hash = createHash('sha256').update(readFileSync(file)).digest('hex');
      return `${name} ${hash} ${stats.mode} ${Math.round(stats.mtimeMs / 10)}`;
    });
}
