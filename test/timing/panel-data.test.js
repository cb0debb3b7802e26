import assert from 'node:assert/strict';
import { detailOf, overviewOf } from '../../src/timing/panel-data.js';
import { build, pair, samplesOf, valuesAround } from '../webview/results.js';

const program = (name, builds, more) => ({
  ...{ name, builds, unit: 's', better: 'lower', warnings: [] },
  ...more,
});
const timed = (name, mean, more) => build(name, samplesOf(valuesAround(mean, 10)), more);

describe('the overview of all programs', () => {
  const programs = [
    program('a', pair(4)),
    program('b', pair(0.5)),
    program('c', pair(1)),
    program('d', pair(2, { count: 2 })),
    program('e', [build('seq', []), build('omp', [])]),
  ];

  it('counts the verdicts, and gives the geometric mean', () => {
    const { headline, notes, notRun } = overviewOf(programs);
    assert.equal(headline, 'omp against seq: 1 slower, 1 faster');
    assert.deepEqual(notes, [
      '1 with no clear difference, 1 with too few samples to tell.',
      'Geometric mean of the slowdowns: 1.414 over 4 programs.',
    ]);
    assert.equal(overviewOf([programs[2]]).headline, 'omp against seq: 1 with no clear difference');
    assert.deepEqual(notRun, ['e']);
  });

  it('turns each ratio over with the other reference', () => {
    const { rows, reference, references } = overviewOf(programs, 'omp');
    assert.deepEqual([reference, references], ['omp', ['seq', 'omp']]);
    assert.deepEqual(
      rows.map(({ build: name, slowdown }) => `${name} ${slowdown.toFixed(2)}`),
      ['seq 0.25', 'seq 2.00', 'seq 1.00', 'seq 0.50'],
    );
  });

  it('offers as references only the builds that all programs have', () => {
    const other = program('f', [timed('seq', 1), timed('gpu', 2)]);
    const { references, headline } = overviewOf([programs[0], other]);
    assert.deepEqual([references, headline], [['seq'], 'Against seq: 2 slower']);
  });

  it('lists a build that has none to compare with', () => {
    const { rows, headline } = overviewOf([program('a', [timed('seq', 1)])]);
    assert.deepEqual([rows[0].build, rows[0].slowdown], ['seq', undefined]);
    assert.equal(headline, '1 program, with one build each');
  });
});

describe("a program's page", () => {
  const study = program('p', [timed('O1', 3), timed('O2', 2), timed('O3', 1), build('Os', [])]);
  const sidesOf = (...wanted) => {
    const { reference, compared } = detailOf(study, ...wanted);
    return [reference, compared];
  };

  it('compares the best other build with the first, unless asked otherwise', () => {
    assert.deepEqual(sidesOf(), ['O1', 'O3']);
    assert.deepEqual(sidesOf('O3'), ['O3', 'O2']);
    assert.deepEqual(sidesOf('O2', 'O1'), ['O2', 'O1']);
  });

  it('falls back where a choice cannot be met', () => {
    assert.deepEqual(sidesOf('gone', 'gone'), ['O1', 'O3']);
    assert.deepEqual(sidesOf('Os'), ['O1', 'O3']);
    assert.deepEqual(sidesOf('O3', 'O3'), ['O3', 'O2']);
  });

  it('warns of builds that are the same executable, with the same libraries', () => {
    const facts = (librariesHash) => ({ facts: { executableHash: 'x', librariesHash } });
    const builds = [timed('a', 1, facts()), timed('b', 2, facts()), timed('c', 1, facts('y'))];
    assert.deepEqual(detailOf(program('p', builds)).warnings, [
      'a and b are the same executable: any difference between them is noise.',
    ]);
  });

  it('compares earlier executables with the current one, if they were run alike', () => {
    const earlier = (replacedAt, command) => ({ ...timed('', 2), replacedAt, facts: { command } });
    const history = [earlier('2025-01-01', './a small'), earlier('2025-01-02', './a')];
    const now = timed('omp', 4, { facts: { command: './a' }, history });
    const verdicts = (better) =>
      detailOf(program('p', [now], { better })).earlier.map(({ verdict }) =>
        verdict?.text.replace(/ \(.*/, ''),
      );
    assert.deepEqual(verdicts('lower'), ['now 2.00× slower', undefined]);
    assert.deepEqual(verdicts('higher'), ['now 2.00× faster', undefined]);
    now.samples = history[0].samples;
    assert.deepEqual(verdicts('lower'), ['no clear difference', undefined]);
  });
});
