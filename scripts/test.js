// `npm test [-- quick|unit|editor|browser [FILE…]]`: see docs/testing.md.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { missingPackages } from './lib/packages.js';
import { main, note, root, SetupError } from './lib/process.js';
import { build, setUp } from './lib/setup.js';
import { runSuite, suiteNames, suiteOf } from './lib/suites.js';

function testFilesIn(target) {
  if (!existsSync(target)) throw new SetupError(`There is no ${target}.\n${usage}`);
  if (target.endsWith('.js')) return [target];
  return readdirSync(target, { recursive: true })
    .filter((name) => name.endsWith('.test.js'))
    .map((name) => path.join(target, name))
    .sort();
}

const usage = `Usage: npm test [-- ${suiteNames.join('|')} [FILE…]]`;

/** The files to run, as `[suite, files]` pairs. Files that are named alone choose their suites. */
function plan(args) {
  const named = suiteNames.includes(args[0]) ? args[0] : undefined;
  const targets = args.slice(named ? 1 : 0).map((file) => path.resolve(file));
  if (named && targets.length > 0) return [[named, targets.flatMap(testFilesIn)]];
  const files = (targets.length > 0 ? targets : [path.join(root, 'test')]).flatMap(testFilesIn);
  const suites = (named ? [named] : suiteNames)
    .map((name) => [name, files.filter((file) => suiteOf(file) === name)])
    .filter(([, own]) => targets.length === 0 || own.length > 0);
  if (suites.length === 0) throw new SetupError(`No tests are in ${args.join(' ')}.\n${usage}`);
  return suites;
}

/** The system packages that each suite needs, as packages.js names them. */
const purposes = {
  quick: [],
  unit: ['test'],
  editor: ['test', 'browser'],
  browser: ['test', 'browser'],
};

/** Only `.ci/run` installs Slurm, and there its absence is a failure. */
function tellOfSlurm(files) {
  const missing = missingPackages(['ci']);
  const affected = files.filter((file) =>
    readFileSync(file, 'utf8').includes('describeWithSlurm('),
  );
  if (missing.length === 0 || affected.length === 0) return;
  const names = affected.map((file) => path.relative(root, file)).join(', ');
  note(
    `The Slurm tests in ${names} did not run and are not counted. They need ${missing.join(', ')}.`,
  );
}

const total = { passed: 0, failed: 0 };
await main(async () => {
  const suites = plan(process.argv.slice(2));
  setUp(suites.flatMap(([name]) => purposes[name]));
  build();
  for (const [name, files] of suites) {
    note(`\n${name} tests`);
    const { passed, failed } = await runSuite(name, files);
    total.passed += passed;
    total.failed += failed;
  }
  tellOfSlurm(suites.flatMap(([, files]) => files));
});
if (process.exitCode) total.failed += 1;
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 ? 1 : 0;
