// Compiles generated nests without and with OpenMP, and holds FAROS's findings against the oracle.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { compareBuilds } from '../../../src/findings/compare.js';
import { fateOf } from '../../../src/findings/compare/rules.js';
import { groupBy } from '../../../src/support/collections.js';
import { analyzeRemarks } from '../../../src/toolchain/sources.js';
import { planNests } from './nests.js';
import { Oracle } from './oracle.js';
import { languages, writeNests } from './write.js';

/**
 * Gives the counts of `verdicts`, `unjudged` loops and real `losses`, and lists of `wrong` verdicts, `falseLosses` and
 * `missedLosses`. What `folder` holds from an earlier call with the same source is not compiled again.
 */
export async function judgeNests(folder, { compiler, language, seed, count, flags = [] }) {
  const words = languages[language];
  const dialect = { isFortran: words.isFortran, isFlang: compiler.startsWith('flang') };
  const { text, nests } = writeNests(planNests(seed, count, dialect), words);
  const source = path.join(folder, `nests.${words.extension}`);
  mkdirSync(folder, { recursive: true });
  const isKept = existsSync(source) && readFileSync(source, 'utf8') === text;
  if (!isKept) writeFileSync(source, text);
  const sides = [];
  for (const [name, own] of [
    ['seq', []],
    ['omp', ['-fopenmp']],
  ]) {
    const out = path.join(folder, name);
    const assembly = path.join(out, 'nests.s');
    if (!isKept || !existsSync(assembly)) compileTo(assembly, compiler, [...flags, ...own, source]);
    const records = readdirSync(out).filter((file) => /\.opt[.-]/.test(file));
    const analysis = await analyzeRemarks(
      name,
      records.map((file) => ({ path: path.join(out, file) })),
      folder,
    );
    const oracle = new Oracle(readFileSync(assembly, 'utf8'), nests);
    sides.push({ name, analysis, oracle, findings: await analysis.findings() });
  }
  const { changes } = await compareBuilds(sides[0].analysis, sides[1].analysis);
  const result = {
    verdicts: 0,
    unjudged: 0,
    losses: 0,
    wrong: [],
    falseLosses: [],
    missedLosses: [],
  };
  const report = (list, line, words) => result[list].push(`${source}:${line}: ${words}`);
  for (const side of sides) judgeVerdicts(nests, side, result, report);
  judgeLosses(nests, sides, changes, result, report);
  return result;
}

function compileTo(assembly, compiler, flags) {
  const cwd = path.dirname(assembly);
  mkdirSync(cwd, { recursive: true });
  // The oracle could not tell the SLP vectorizer's packed instructions from those of a vectorized loop.
  const noSlp = /lang/.test(path.basename(compiler))
    ? ['-mllvm', '-slp-threshold=1000000']
    : ['-fno-tree-slp-vectorize'];
  const usual = ['-O3', '-march=haswell', '-g1', '-fsave-optimization-record', '-S', ...noSlp];
  execFileSync(compiler, [...usual, ...flags, '-o', assembly], { cwd, stdio: 'pipe' });
}

const fateTopics = new Set(['vectorization', 'idiom', 'unrolling', 'deletion']);

function judgeVerdicts(nests, { name, oracle, findings }, result, report) {
  const byLine = groupBy(
    findings.filter(({ topic }) => fateTopics.has(topic)),
    ({ line }) => line,
  );
  const fateAt = (loop) => fateOf(byLine.get(loop.line) ?? []);
  const loops = nests.flatMap((nest) => nest.loops);
  for (const loop of loops) {
    const fate = fateAt(loop);
    // Of an outer loop a compiler need say nothing.
    if (!fate && !loop.body) continue;
    // The compiler can merge two equal functions or bodies, which leaves no code to judge one by.
    if (loop.leaves.some((leaf) => oracle.stateOf(leaf) === 'absent')) {
      result.unjudged++;
      continue;
    }
    result.verdicts++;
    const isRight = loop.body
      ? isRightOnLeaf(fate, loop, oracle)
      : isRightOnOuter(fate, loop, oracle, fateAt);
    const code = loop.leaves.map((leaf) => `${leaf.body} is ${oracle.stateOf(leaf)}`).join(', ');
    if (!isRight)
      report(
        'wrong',
        loop.line,
        `${name}: "${fate?.title ?? 'nothing'}", but ${loop.body ? 'its' : 'the inner'} ${code}`,
      );
  }
  // A verdict that stands on no loop is a wrong one. Array syntax and `memcpy` stand on a statement.
  const lines = new Set(loops.map(({ line }) => line));
  for (const [line, same] of byLine) {
    const fate = fateOf(same);
    if (lines.has(line) || !fate) continue;
    result.verdicts++;
    report('wrong', line, `${name}: "${fate.title}" in ${fate.hosts} stands on no loop`);
  }
}

const verdictFor = { vector: 'applied', partly: 'mixed', scalar: 'missed' };

function isRightOnLeaf(fate, leaf, oracle) {
  const state = oracle.stateOf(leaf);
  if (!fate) return false;
  if (fate.topic === 'vectorization') return fate.verdict === verdictFor[state];
  if (fate.topic === 'idiom') return leaf.body === 'copy' && state !== 'scalar';
  return fate.topic === 'unrolling' && oracle.isUnrolled(leaf);
}

function isRightOnOuter(fate, loop, oracle, fateAt) {
  // Every outer loop has a variable bound and work to do, so none is unrolled or removed.
  if (fate.topic === 'idiom') return loop.leaves.some(({ body }) => body === 'copy');
  if (fate.topic !== 'vectorization') return false;
  const isGone = (leaf) =>
    oracle.isUnrolled(leaf) || (leaf.body === 'copy' && oracle.stateOf(leaf) !== 'scalar');
  if (fate.verdict === 'missed') {
    // Any reason but its inner loop is that of a copy without the inner loop, unless that is gone.
    return fate.reasons[0]?.name === 'NotInnerMostLoop' || loop.leaves.every(isGone);
  }
  if (
    fate.verdict === 'mixed' &&
    loop.leaves.some((leaf) => isGone(leaf) && oracle.stateOf(leaf) !== 'scalar')
  )
    return true;
  // The same packed instructions cannot be the work of two vectorized loops.
  const isOwn = (leaf) => isGone(leaf) || /outer loop/.test(fateAt(leaf)?.title);
  return loop.leaves.every(isOwn) && loop.leaves.some((leaf) => oracle.stateOf(leaf) !== 'scalar');
}

const rankOf = { absent: 0, scalar: 0, partly: 1, vector: 2 };

function judgeLosses(nests, [seq, omp], changes, result, report) {
  const told = changes.filter(({ change, topic }) => change === 'lost' && fateTopics.has(topic));
  const leaves = nests.flatMap(({ loops }) => loops.filter(({ body }) => body));
  const statesOf = (leaf) => [seq, omp].map(({ oracle }) => oracle.stateOf(leaf));
  const isLost = (leaf) => rankOf[statesOf(leaf)[0]] > rankOf[statesOf(leaf)[1]];
  const isAbout = (leaf, change) => leaf.chain.some(({ line }) => line === change.line);
  for (const leaf of leaves.filter(isLost)) {
    result.losses++;
    if (!told.some((change) => isAbout(leaf, change)))
      report('missedLosses', leaf.line, `${leaf.body} went from ${statesOf(leaf).join(' to ')}`);
  }
  for (const change of told) {
    const own = leaves.filter((leaf) => isAbout(leaf, change));
    const isRolled = (leaf) => seq.oracle.isUnrolled(leaf) && omp.oracle.isStillLoop(leaf);
    if (!own.some((leaf) => isLost(leaf) || (change.topic === 'unrolling' && isRolled(leaf))))
      report(
        'falseLosses',
        change.line,
        `"${change.title}", but ${own.map((leaf) => `${leaf.body} went from ${statesOf(leaf).join(' to ')}`)}`,
      );
  }
}
