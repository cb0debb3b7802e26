import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { catalogue } from '../../src/findings/advice/catalogue.js';
import { conditions } from '../../src/findings/advice/conditions.js';
import { adviceFor, entryFor, isReason } from '../../src/findings/advice/index.js';
import { readAllRemarks } from '../support/remarks.js';
import { otherCases, vectorizerCases } from '../fixtures/advice/cases.js';
import { folderWith, root } from '../support/cli.js';
import { clangVersions, compile, targetFlags } from '../support/compilers.js';

const sourceOf = (file) => readFileSync(path.join(root, 'test/fixtures/advice', file), 'utf8');

async function remarksOf(file, { text = sourceOf(file), ...options } = {}) {
  const { remarks } = await readAllRemarks(compile(folderWith({ [file]: text }), file, options));
  return remarks;
}

const textOf = (advice) => advice.suggestions.map(({ text }) => text).join('\n');
const isVectorized = (remarks) => remarks.some(({ name }) => name === 'Vectorized');
const beforeLastLoop = (text, line) => text.replace(/^(?= *for \((?![^]*for \())/m, `${line}\n`);

/** The source and flags that follow a suggestion: a pragma, flags, or `[words, from, to]`. */
function follow(fix, file) {
  const text = sourceOf(file);
  if (Array.isArray(fix)) return { words: fix[0], text: text.replace(fix[1], fix[2]), flags: [] };
  const words = `\`${fix}\``;
  if (fix.startsWith('-')) return { words, text, flags: fix.split(' ') };
  return { words, text: beforeLastLoop(text, fix), flags: [] };
}

function remark(pass, name, { file = 'a.c', message = '' } = {}) {
  const location = { file, line: 1, column: 1 };
  const args = [{ key: 'String', value: message }];
  return { tag: 'Analysis', pass, name, function: 'f', location, hotness: undefined, args };
}

describe('advice on the vectorizer', () => {
  const compiled = new Map();
  function remarksFor(example) {
    const { file, version, flags } = example;
    if (!compiled.has(example)) compiled.set(example, remarksOf(file, { version, flags }));
    return compiled.get(example);
  }
  async function triggerOf(example) {
    const remarks = await remarksFor(example);
    const found = remarks.find(({ name }) => name === example.name);
    assert.ok(found, `${example.file} gave only ${[...new Set(remarks.map(({ name }) => name))]}`);
    return found;
  }

  for (const example of vectorizerCases) {
    const { file, name, version = 19, flags = [], cause, fixes = [] } = example;
    it(`explains ${name}, which clang ${version} says of ${file}`, async () => {
      const found = await triggerOf(example);
      assert.equal(adviceFor(found).cause, cause);
      assert.equal(isReason(found), cause !== undefined);
    });
    for (const fix of fixes) {
      const { words, text, flags: more } = follow(fix, file);
      it(`suggests ${words} for ${file}, and that vectorizes it`, async () => {
        assert.ok(!isVectorized(await remarksFor(example)));
        assert.ok(textOf(adviceFor(await triggerOf(example))).includes(words));
        assert.ok(
          isVectorized(await remarksOf(file, { text, version, flags: [...flags, ...more] })),
        );
      });
    }
  }

  it('has a source that triggers each entry', async () => {
    const triggered = (await Promise.all(vectorizerCases.map(triggerOf))).map(entryFor);
    // No remark names a condition on "vectorized". identity.test.js has their sources.
    const lacking = catalogue['loop-vectorize'].filter(
      (entry) => !triggered.includes(entry) && !conditions.includes(entry),
    );
    assert.deepEqual(
      lacking.map(({ names }) => names[0]),
      [],
    );
  });

  for (const file of ['trip-count.c', 'indirect-dependence.c', 'many-arrays.c', 'throw.cpp']) {
    it(`gives ${file} one label, whatever each clang calls its reason`, async () => {
      const reasons = [];
      for (const version of clangVersions) {
        const remarks = await remarksOf(file, { version });
        reasons.push(remarks.find((one) => one.pass === 'loop-vectorize' && isReason(one)));
      }
      assert.equal(new Set(reasons.map(({ name }) => name)).size, 2);
      assert.equal(new Set(reasons.map((reason) => adviceFor(reason).label)).size, 1);
    });
  }

  it('never suggests declaring a proven dependence away', async () => {
    const remarks = await remarksOf('backward-dependence.c');
    const advice = adviceFor(remarks.find(({ name }) => name === 'UnsafeDep'));
    assert.doesNotMatch(textOf(advice), /assume_safety|ivdep|simd/);
  });

  it('tells its reasons from those of loop splitting, though neither has a pass under a pragma', async () => {
    const unnamed = (await remarksOf('requests.c')).filter(({ pass }) => pass === '');
    const named = (name) => unnamed.find((one) => one.name === name);
    assert.equal(adviceFor(named('CantVectorizeLibcall')).label, 'function call');
    assert.equal(isReason(named('CantVectorizeLibcall')), true);
    assert.equal(adviceFor(named('MemOpsCanBeVectorized')).label, 'nothing to split off');
    assert.equal(isReason(named('MemOpsCanBeVectorized')), false);
  });

  it('takes an unknown name for a reason, and has no advice on it', () => {
    for (const name of ['SomethingNew', 'constructor', 'NotPossible']) {
      assert.equal(adviceFor(remark('loop-vectorize', name)), undefined);
      assert.equal(isReason(remark('loop-vectorize', name)), true);
    }
  });

  it('does not take summaries, or remarks on interleaving and scalable vectors, for reasons', () => {
    const names = ['MissedDetails', 'InterleavingNotBeneficial', 'ScalableVFUnfeasible'];
    assert.deepEqual(
      names.filter((name) => isReason(remark('loop-vectorize', name))),
      [],
    );
  });
});

describe('advice on other passes', () => {
  for (const { file, flags, labels } of otherCases) {
    it(`explains what clang says of ${file}`, async () => {
      const given = (await remarksOf(file, { flags })).map((one) => adviceFor(one)?.label);
      assert.deepEqual(
        labels.filter((label) => !given.includes(label)),
        [],
      );
    });
  }

  it('gives the cost and limit of a call, and says when the limit is that of a rare call', async () => {
    const refused = (await remarksOf('inline.c')).filter(({ name }) => name === 'TooCostly');
    const meaningIn = (caller) => adviceFor(refused.find((one) => one.function === caller)).meaning;
    assert.match(meaningIn('caller'), /at least \d+ and the limit is 375, [^.]+\.$/);
    assert.match(meaningIn('rarely'), /the limit is 45,.* rare/);
  });

  it('tells a value that a write may change from one that a call may', async () => {
    const reads = (await remarksOf('memory.c')).filter(({ name }) => name === 'LoadClobbered');
    const causeIn = (holder) => adviceFor(reads.find((one) => one.function === holder)).cause;
    assert.deepEqual(['clobbered', 'clobbered_by_call'].map(causeIn), ['aliasing', 'call']);
  });
});

describe('advice for other compilers', () => {
  const entries = Object.entries(catalogue).flatMap(([pass, list]) =>
    list.map((entry) => ({ pass, entry })),
  );
  const messages = [
    '',
    'Backward loop carried',
    'Unknown data dependence',
    'math-errno',
    'clobbered by call',
    ': noinline ',
    ': interposable',
    ': conflicting attributes',
  ];
  const allSuggestions = (file, rename = (pass) => pass) =>
    entries
      .flatMap(({ pass, entry }) =>
        messages.map((message) => remark(rename(pass), entry.names[0], { file, message })),
      )
      .flatMap((one) => adviceFor(one)?.suggestions ?? [])
      .map(({ text }) => text)
      .join('\n');

  it('keeps C out of advice on Fortran and Rust', () => {
    const c = /#pragma|restrict|__attribute__|static|math-errno/;
    assert.match(allSuggestions('a.cpp'), c);
    assert.doesNotMatch(allSuggestions('a.F90'), c);
    assert.doesNotMatch(allSuggestions('src/a.rs'), c);
    assert.doesNotMatch(allSuggestions('src/a.rs'), /`-[fmO]/);
  });

  it("keeps clang's spellings out of advice on GCC", () => {
    assert.doesNotMatch(
      allSuggestions('a.c', () => 'vect'),
      /clang|veclib|mllvm|#pragma unroll/,
    );
  });

  for (const [file, name, fix] of [
    ['array-bounds.c', 'CantIdentifyArrayBounds', '#pragma GCC ivdep'],
    ['math-call.c', 'CantVectorizeLibcall', '-fno-math-errno'],
    ['float-max.c', 'NonReductionValueUsedOutsideLoop', '-ffinite-math-only -fno-signed-zeros'],
  ]) {
    it(`suggests ${fix} to GCC, and that vectorizes ${file}`, () => {
      const vectorizes = ({ text, flags = [] }) => {
        const args = ['-O3', '-march=haswell', '-fopt-info-vec', ...flags, '-S', file];
        const { stderr } = spawnSync('gcc', args, { cwd: folderWith({ [file]: text }) });
        return String(stderr).includes('loop vectorized');
      };
      assert.ok(textOf(adviceFor(remark('vect', name, { message: 'math-errno' }))).includes(fix));
      assert.deepEqual([{ text: sourceOf(file) }, follow(fix, file)].map(vectorizes), [
        false,
        true,
      ]);
    });
  }

  it('suggests `!$omp simd` to flang, and that vectorizes the loop', async () => {
    const flang = async (text) => {
      const cwd = folderWith({ 'a.f90': text });
      const flags = ['-O3', '-fopenmp', '-fsave-optimization-record', ...targetFlags];
      execFileSync('flang-new-19', [...flags, '-c', 'a.f90'], { cwd });
      return (await readAllRemarks(path.join(cwd, 'a.opt.yaml'))).remarks;
    };
    const text = sourceOf('indirect.f90');
    const reason = (await flang(text)).find(({ name }) => name === 'UnsafeDep');
    assert.match(adviceFor(reason).suggestions[0].text, /`!\$omp simd`/);
    assert.ok(isVectorized(await flang(text.replace('  do ', '  !$omp simd\n  do '))));
  });
});

describe('the advice catalogue', () => {
  const entries = Object.values(catalogue).flat();

  it('has labels of two to five lower-case words', () => {
    for (const { label } of entries) assert.match(label, /^[a-z-]+( [a-z-]+){1,4}$/);
  });

  it('has meanings of at most two sentences', () => {
    for (const { meaning } of entries.filter((entry) => typeof entry.meaning === 'string')) {
      assert.ok(meaning.match(/\.( |$)/g).length <= 2, meaning);
    }
  });

  it('says what is promised wherever a suggestion can change results', () => {
    const risky = /assume_safety|ivdep|omp simd|restrict|-math|math-|noescape|pure|=native/;
    const textOf = (tip) => Object.values(tip).join(' ');
    const riskyTips = entries
      .flatMap(({ tips = [] }) => tips)
      .filter((tip) => risky.test(textOf(tip)));
    assert.ok(riskyTips.length > 10);
    for (const tip of riskyTips) assert.ok(tip.promise, textOf(tip));
  });
});
