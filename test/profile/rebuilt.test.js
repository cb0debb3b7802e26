import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { loadConfig } from '../../src/harness/config/parse.js';
import { Rebuilder } from '../../src/harness/rebuild/rebuilder.js';
import { lineTableFlags, profileRun } from '../../src/profile/run.js';
import { readPerfData } from '../../src/profile/samplers/perf-data.js';
import { UserError } from '../../src/support/errors.js';
import { project } from '../harness/project.js';
import { folderWith } from '../support/cli.js';
import { sources } from './programs.js';
import { assertNear, contextIn } from './support.js';

describe('profiling a rebuilt executable', function () {
  this.timeout(60_000);
  let work;
  before(() => {
    const command = (compiler) => `${compiler} -O2 main.c kernel.c -lm -o app`;
    const build = { gcc: command('gcc'), clang: command('clang-19') };
    work = project(
      { p: { build_dir: '.', build, copy: ['app'], bin: 'app', run: './app' } },
      sources,
    );
    work.ok('-b');
  });

  for (const name of ['gcc', 'clang']) {
    it(`places samples in the edited text, under the source's own path, with ${name}`, async () => {
      const [program] = (await loadConfig(work.at('faros.yaml'))).programs;
      const build = program.builds.find((each) => each.name === name);
      const [scratch, context] = [folderWith(), contextIn(work.folder)];
      const texts = new Map([[work.at('kernel.c'), Buffer.from(`\n\n\n${sources['kernel.c']}`)]]);
      const cwd = path.join(scratch, 'bin');
      await new Rebuilder({ program, build }, scratch, context).build(
        { edits: texts, flags: lineTableFlags },
        cwd,
      );
      const spec = { label: name, command: './app 0.3', cwd };
      const files = { stdout: path.join(cwd, 'out'), stderr: path.join(cwd, 'err') };
      const { profile } = await profileRun({ spec, files, texts, scratch }, context);
      const loop = profile.loops.find((each) => each.path === work.at('kernel.c'));
      assert.equal(loop.line, 7);
      assertNear(loop.share, 0.3, 'Its share');
    });
  }

  it('reads a damaged perf.data or refuses it, and fails in no other way', async () => {
    const file = work.at('perf.data');
    const flags = `record -q -N --no-bpf-event -e cpu-clock:u --call-graph=dwarf,64 -o perf.data ./app 0.01`;
    execFileSync('perf', flags.split(' '), { cwd: work.folder, stdio: 'ignore' });
    const whole = readFileSync(file);
    const place = fc.oneof(fc.nat(400), fc.nat(whole.length - 1));
    const damage = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      writeFileSync(file, bytes);
      await readPerfData(file).catch((error) => assert.ok(error instanceof UserError, error));
    });
    await fc.assert(property, { seed: 15, numRuns: 100 });
  });
});
