import { bytesOfPatch } from '../../fixes/patch.js';
import { measureCandidates } from '../../fixes/trials/measure.js';
import type { Trial } from '../../fixes/trials/model.js';
import { timedBuildOf } from '../../fixes/trials/timed-build.js';
import { findOriginal, trialOf, tryFixes } from '../../fixes/trials/trial.js';
import { mayRunAlone } from '../../fixes/verify/alone.js';
import { verifyPromises } from '../../fixes/verify/verify.js';
import { loadConfig } from '../../harness/config/parse.js';
import { selectPrograms } from '../../harness/config/select.js';
import {
  headlineOf,
  isBroken,
  isRefuted,
  promiseFactsOf,
  worksIn,
} from '../../reports/trial/sentences.js';
import { trialText } from '../../reports/trial/text.js';
import { Failure, UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { FEWEST_SAMPLES } from '../../timing/statistics.js';
import { partAtDashes } from '../compile/operands.js';
import { contextOf } from '../harness/context.js';
import { shownPath } from '../input.js';
import { toJson, writeResult, type OutputOptions } from '../output.js';
import { coloursFor, note } from '../terminal.js';

export interface Options extends OutputOptions<'text' | 'json' | 'patch'> {
  input?: string;
  program?: string;
  variant?: string;
  database?: string;
  compiler?: string;
  fix?: string[];
  verify?: boolean;
  verifySeconds: number;
  time?: boolean;
  run: number;
  verbose?: boolean;
}

export async function tryCommand(words: string[], options: Options): Promise<void> {
  const trial = await runTrial(words, options);
  const { format, output } = options;
  if (format === 'json') await writeResult(output, toJson({ schema: 1, ...trial }));
  else if (format === 'patch') await writeResult(output, bestPatch(trial));
  else await writeResult(output, trialText(trial, { colours: coloursFor(output), shownPath }));
}

async function runTrial(words: string[], options: Options): Promise<Trial> {
  const { own, command } = partAtDashes(words);
  const [, file, line] = /^(.+?):([1-9]\d*)(?::\d+)?:?$/.exec(own[0] ?? '') ?? [];
  if (file === undefined || own.length > 1) {
    throw new UserError(
      'Name one loop as FILE:LINE, as in: faros try solver.c:42. A compile command goes after --.',
    );
  }
  const { input, program, variant: build, database, compiler, time, run: runs } = options;
  const { verify, verifySeconds: seconds } = options;
  if (seconds < 1) throw new UserError('--verify-seconds must be at least 1.');
  if (time && runs < FEWEST_SAMPLES)
    throw new UserError(`-r must be at least ${FEWEST_SAMPLES}, to give an interval.`);
  const config = input === undefined ? undefined : await loadConfig(input);
  if (config)
    selectPrograms(config, {
      programs: program ? [program] : [],
      variants: build ? [build] : undefined,
    });
  const context = contextOf(process.cwd(), options.verbose);
  return withScratch(async (scratch) => {
    const request = { file, line: Number(line), command, database, compiler, program, build };
    const original = await findOriginal(request, scratch, context);
    const isBuilt = original.command.origin.kind === 'build';
    const canVerify = isBuilt || mayRunAlone(original.command);
    if (verify && !canVerify) {
      throw new UserError(
        'Verifying needs a source with a main program, or a FAROS program that was built from it. Write a config (faros init), and build it (faros -i faros.yaml -b).',
      );
    }
    const timed = time || (verify && isBuilt) ? timedBuildOf(original.command, config) : undefined;
    const inRoot = { ...context, root: timed?.root ?? context.root };
    const tried = await tryFixes(original, options.fix, scratch, context);
    const working = tried.attempts.filter(({ report }) => report.outcome === 'works');
    if (verify || time) {
      const subject = { original, reports: working.map(({ report }) => report) };
      await verifyPromises([subject], { build: timed, seconds, scratch }, inRoot);
    }
    const timing =
      time && timed && working.length > 0
        ? await measureCandidates(timed, working, { runs, scratch }, inRoot)
        : undefined;
    return { ...trialOf(tried, context.root), canVerify, timing };
  });
}

function bestPatch(trial: Trial): Buffer {
  const working = worksIn(trial);
  const best = working.find((candidate) => candidate.patch !== '' && !isRefuted(candidate));
  if (!best) {
    const flagsOnly = working.find((candidate) => !isRefuted(candidate));
    const why = flagsOnly
      ? `Compile with ${flagsOnly.flags.join(' ')} instead.`
      : headlineOf(trial);
    const broken = flagsOnly ? undefined : working.find(isBroken)?.verification?.text;
    throw new Failure(['There is no patch.', why, broken].filter(Boolean).join(' '));
  }
  const facts = promiseFactsOf(best).map(({ label, text }) => `${label}: ${text}`);
  note([`${best.title}: ${best.result}.`, ...facts].join('\n'));
  return bytesOfPatch(best);
}
