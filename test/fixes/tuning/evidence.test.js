// The decisions of a tuning, on simulated runs whose true times are known.
import assert from 'node:assert/strict';
import { Confirmer, gainOf } from '../../../src/fixes/tuning/confirm.js';
import { loopChangeOf } from '../../../src/fixes/tuning/evidence.js';

function randomOf(seed) {
  const uniform = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/** Each gives a function whose values multiply a run's true time. */
const noises = {
  steady:
    ({ normal }) =>
    () =>
      Math.exp(0.05 * normal()),
  'now and then disturbed':
    ({ normal, uniform }) =>
    () =>
      Math.exp(0.02 * normal()) * (uniform() < 0.15 ? 1 + uniform() : 1),
  drifting: ({ normal }) => {
    let level = 0;
    return () => Math.exp((level += 0.03 * normal() - 0.01) + 0.02 * normal());
  },
};

/** A fix whose loop seemed to take half its 0.2 s. It truly multiplies the whole time by `effect`. */
const winner = (line, effect, { flags = [], prints = false } = {}) => ({
  ...{ effect, prints, edits: [], span: { path: 'a.c', from: line, to: line } },
  loop: { seconds: 0.2 - line / 1000, place: { path: 'a.c', line } },
  candidate: { flags, promises: [] },
  permissions: { lacking: [] },
  report: { outcome: 'works' },
  change: { isFaster: true, gain: { ratio: 2 }, secondsBefore: 0.2, secondsAfter: 0.1 },
});

async function confirm(attempts, noise, pairs = 100) {
  const executableOf = (own) => ({
    own,
    profiles: new Map([0, 1, 2].map((round) => [round, { seconds: 1 }])),
    outputs: [1, 2, 3],
  });
  const clock = { left: 2 * pairs, tell: () => undefined };
  const lab = {
    seconds: { run: 1 },
    build: executableOf,
    outputOf: ({ own }) => ({ isSame: !own.some(({ prints }) => prints) }),
    changeOf: () => ({ gain: { ratio: 2 } }),
    time: ({ own }) => {
      clock.left--;
      return { value: own.reduce((time, { effect }) => time * effect, noise()) };
    },
  };
  const subject = { program: { builds: [], better: 'lower' } };
  const session = {
    attempts,
    lab,
    clock,
    subject,
    base: executableOf([]),
    texts: { with: () => new Map() },
  };
  const confirmer = new Confirmer(session);
  await confirmer.run(0, {});
  const { proven } = confirmer;
  return proven && { kept: proven.kept, gain: gainOf(proven, session) };
}

describe('the confirmation of a tuning', function () {
  this.timeout(60_000);
  for (const [name, noiseOf] of Object.entries(noises)) {
    it(`claims a gain of useless fixes at most once in 20, on a machine that is ${name}`, async () => {
      const random = randomOf(7);
      let claims = 0;
      for (let trial = 0; trial < 600; trial++) {
        const useless = [1, 2, 3, 4].map((line) => winner(line, 1));
        if (await confirm(useless, noiseOf(random), [3, 8, 100][trial % 3])) claims++;
      }
      assert.ok(claims <= 30, `${claims} of 600`);
    });
  }

  it('finds a gain of 10% in noise of 5%, with an interval that holds it', async () => {
    const noise = noises.steady(randomOf(8));
    let [found, held] = [0, 0];
    for (let trial = 0; trial < 200; trial++) {
      const { low, high } = (await confirm([winner(1, 1 / 1.1)], noise))?.gain.bounds() ?? {};
      if (low > 1) found++;
      if (low < 1.1 && 1.1 < high) held++;
    }
    assert.ok(found >= 196 && held >= 180, `${found} found, ${held} held`);
  });

  it('drops the fix whose flag costs more elsewhere than its loop gains', async () => {
    const attempts = [winner(1, 0.9), winner(2, 1.5, { flags: ['-x'] }), winner(3, 0.9)];
    const { kept } = await confirm(attempts, noises.steady(randomOf(9)));
    assert.deepEqual(kept, [attempts[0], attempts[2]]);
    assert.equal(attempts[1].rejection.reason, 'unconfirmed');
  });

  it('drops the fix that changes the output, and no other', async () => {
    const attempts = [1, 2, 3, 4, 5].map((line) => winner(line, 0.9, { prints: line === 4 }));
    const { kept } = await confirm(attempts, noises.steady(randomOf(10)));
    assert.deepEqual(kept, attempts.toSpliced(3, 1));
    assert.equal(attempts[3].rejection.reason, 'output-differs');
  });
});

describe("a loop's own time", () => {
  /** How often five pairs of profiles of 2,000 samples show a loop with 4% of them to be faster. */
  function seenFaster(times) {
    const { normal } = randomOf(11);
    const reading = (mean) => ({
      samples: Math.round(mean * Math.exp(0.05 * normal()) + Math.sqrt(mean) * normal()),
      secondsPerSample: 1e-3,
    });
    const trial = () =>
      loopChangeOf(Array.from({ length: 5 }, () => [reading(80), reading(80 / times)]));
    return Array.from({ length: 400 }, trial).filter(({ isFaster }) => isFaster).length / 400;
  }

  it("shows a gain that the whole run's noise would hide", () => assert.ok(seenFaster(1.6) > 0.95));
  it('seldom shows one that is not there', () => assert.ok(seenFaster(1) < 0.05));
});
