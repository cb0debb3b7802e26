import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installCodeServer } from './code-server-install.js';
import { note, root, run, SetupError } from './process.js';

function mocha(files, { result }, flags = [], env = {}) {
  const bin = path.join(root, 'node_modules', 'mocha', 'bin', 'mocha.js');
  const reporter = path.join(import.meta.dirname, 'reporter.cjs');
  const options = ['--reporter', reporter, '--reporter-option', `result=${result}`];
  const strict = ['--forbid-only', '--forbid-pending', '--exit'];
  try {
    run(process.execPath, [bin, ...options, ...strict, ...flags, ...files], { env });
  } catch {
    throw new SetupError('mocha ended with an error.');
  }
}

/** Mocha gives each file to one of several processes. One file alone starts sooner without that. */
function acrossCores(files) {
  const jobs = Math.min(files.length, os.availableParallelism());
  return jobs > 1 ? ['--parallel', '--jobs', String(jobs)] : [];
}

const suites = {
  // With nothing on PATH, a test that needs a compiler or another tool cannot pass for a quick one.
  quick: (files, paths) => mocha(files, paths, acrossCores(files), { PATH: paths.scratch }),
  unit: (files, paths) => mocha(files, paths, acrossCores(files)),
  async editor(files, paths) {
    // Imported late, because it needs packages that a fresh clone has only just installed.
    const { runInExtensionHost } = await import('../../test/support/editor/extension-host.js');
    await runInExtensionHost(files, paths);
  },
  browser(files, paths) {
    installCodeServer();
    mocha(files, paths, ['--timeout', '300000']);
  },
};

export const suiteNames = Object.keys(suites);

/** The files and folders under test/ that need no compiler, editor or system package. */
const quick = [
  'findings/filter.test.js',
  'findings/raw-diff.test.js',
  'fixes/kinds',
  'fixes/trials/outputs.test.js',
  'fixes/tuning',
  'harness/config',
  'ide/edits.test.js',
  'ide/hit-test.test.js',
  'ide/timings.test.js',
  'layout.test.js',
  'remarks/database.test.js',
  'reports/timing',
  'source',
  'support',
  'timing',
  'toolchain/arguments.test.js',
  'webview',
];

export function suiteOf(file) {
  const name = path.relative(path.join(root, 'test'), file).replaceAll(path.sep, '/');
  const isIn = (entry) => name === entry || name.startsWith(`${entry}/`);
  return ['editor', 'browser'].find(isIn) ?? (quick.some(isIn) ? 'quick' : 'unit');
}

/** Gives `{ passed, failed }`. A suite that crashes, or runs nothing, has one failure at least. */
export async function runSuite(name, files) {
  // VS Code gives its API only to code inside an extension's folder, so this is not in /tmp.
  mkdirSync(path.join(root, '.cache'), { recursive: true });
  const scratch = mkdtempSync(path.join(root, '.cache', `${name}-tests-`));
  const result = path.join(scratch, 'result.json');
  let problem;
  try {
    if (files.length > 0) await suites[name](files, { scratch, result });
  } catch (error) {
    problem = error instanceof SetupError ? error.message : error.stack;
  }
  const counts = existsSync(result)
    ? JSON.parse(readFileSync(result, 'utf8'))
    : { passed: 0, failed: 0, finished: false };
  rmSync(scratch, { recursive: true, force: true });

  const { passed, failed, finished } = counts;
  if (finished && failed > 0) return { passed, failed };
  if (passed + failed === 0) problem ??= 'No test ran.';
  if (!finished) problem ??= 'It stopped before its last test.';
  if (problem) note(`The ${name} suite failed: ${problem}`);
  return { passed, failed: failed + (problem ? 1 : 0) };
}
