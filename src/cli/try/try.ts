import { measureCandidates } from '../../fixes/trials/measure.js';
import type { Trial } from '../../fixes/trials/model.js';
import { timedBuildOf } from '../../fixes/trials/timed-build.js';
import { findOriginal, trialOf, tryFixes } from '../../fixes/trials/trial.js';
import { loadConfig } from '../../harness/config/parse.js';
import { selectPrograms } from '../../harness/config/select.js';
import { headlineOf, isRefuted, worksIn } from '../../reports/trial/sentences.js';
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
    const timed = time ? timedBuildOf(original.command, config) : undefined;
    const tried = await tryFixes(original, options.fix, scratch, context);
    const working = tried.attempts.filter(({ report }) => report.outcome === 'works');
    const timing =
      timed && working.length > 0
        ? await measureCandidates(
            timed,
            working,
            { runs, scratch },
            { ...context, root: timed.root },
          )
        : undefined;
    return { ...trialOf(tried, context.root), timing };
  });
}

function bestPatch(trial: Trial): string {
  const working = worksIn(trial);
  const best = working.find((candidate) => candidate.patch !== '' && !isRefuted(candidate));
  if (!best) {
    const flagsOnly = working.find((candidate) => !isRefuted(candidate));
    const why = flagsOnly
      ? `Compile with ${flagsOnly.flags.join(' ')} instead.`
      : headlineOf(trial);
    throw new Failure(`There is no patch. ${why}`);
  }
  note(`${best.title}: ${best.result}.\nYou promise: ${best.promise}`);
  return best.patch;
}
