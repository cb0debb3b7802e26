import { readFileSync } from 'node:fs';
import { requireKnown } from '../../harness/config/select.js';
import { loadTimings } from '../../harness/results/load.js';
import type { Context } from '../../process/context.js';
import { splitWords } from '../../process/words.js';
import type { StepsJson } from '../../reports/command-json.js';
import { requireRevision, timingLnt } from '../../reports/timing/lnt.js';
import { stepsText } from '../../reports/timing/steps.js';
import {
  studyCsv,
  studyJson,
  studyMarkdown,
  studyText,
  type StudyReport,
} from '../../reports/timing/study.js';
import { differencesFrom } from '../../studies/differences.js';
import { prepareStudy, type Study } from '../../studies/prepare.js';
import { findSteps, type VariantSteps } from '../../studies/steps.js';
import { runStudy } from '../../studies/study.js';
import { readVariants, type VariantSource } from '../../studies/variants.js';
import { Failure, UserError } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import type { StackSource } from '../../timing/model.js';
import { sortBuilds, type SortKey } from '../../timing/order.js';
import { summarize } from '../../timing/summary.js';
import { contextOf } from '../harness/context.js';
import type { ResultOptions } from '../harness/options.js';
import { shownPath } from '../input.js';
import { toJson, writeResult } from '../output.js';
import { complain } from '../terminal.js';
import { appendCsv } from './append.js';

export interface Options extends ResultOptions {
  compiler?: string;
  args?: string;
  run: number;
  timeout?: number;
  inProcess?: boolean;
  stack?: StackSource;
  sort: SortKey;
  append?: string;
  steps?: boolean;
  function?: string;
  verbose?: boolean;
}

export async function study(
  source: string,
  common: string[],
  given: VariantSource[],
  options: Options,
): Promise<void> {
  const { steps, format, reference, compiler } = options;
  if (steps && format !== 'text' && format !== 'json')
    throw new UserError('--steps prints text or json.');
  if (options.run === 0) throw new UserError('A study needs at least one sample: -r 1.');
  if (format === 'lnt') requireRevision(options);
  const usual = (steps ? ['-O2'] : ['-O2', '-O3', '-Os', '-O1']).map((text): VariantSource => ({
    kind: 'flags',
    text,
  }));
  const variants = await readVariants(given.length > 0 ? given : usual);
  if (reference !== undefined)
    requireKnown(
      'variant',
      [reference],
      variants.map(({ name }) => name),
    );
  const outer = contextOf(process.cwd(), options.verbose);
  const study = await prepareStudy(
    { source, variants, common, compiler, needsClang: steps },
    outer,
  );
  await (steps ? printSteps : printComparison)(study, options, {
    ...outer,
    root: study.folder,
  });
}

async function printSteps(study: Study, options: Options, context: Context): Promise<void> {
  const variants: VariantSteps[] = [];
  for (const variant of study.variants)
    variants.push(await findSteps(study, variant, options.function, context));
  const text =
    options.format === 'json'
      ? toJson({ schema: 1, source: study.source, variants } satisfies StepsJson)
      : stepsText(
          variants,
          options.function === undefined ? undefined : (file) => readFileSync(file, 'utf8'),
        );
  await writeResult(options.output, text);
}

async function printComparison(study: Study, options: Options, context: Context): Promise<void> {
  const { append, output, run: runs } = options;
  // The headings alone, so that a file that will not take the rows is found before the work.
  if (append !== undefined) await appendCsv(append, studyCsv());
  const args = splitWords(options.args ?? '');
  const { program, failures } = await runStudy(study, { ...options, args, runs }, context);
  const names = program.builds.map(({ name }) => name);
  const reference = names.find((name) => name === options.reference) ?? names[0] ?? '';
  const summary = summarize(await loadTimings(study.folder, program), reference);
  const changes = await differencesFrom(reference, program, study);
  const report: StudyReport = {
    source: study.source,
    config: program.configPath,
    summary: { ...summary, builds: sortBuilds(summary.builds, options.sort) },
    variants: study.variants.map((each) => ({
      ...each,
      changes: changes.get(each.name),
      error: failures.get(each.name),
    })),
    shownPath,
  };
  await writeResult(output, render(report, options));
  if (append !== undefined) await appendCsv(append, studyCsv(report));
  if (failures.size === 0) return;
  for (const message of failures.values()) complain(message);
  const all = plural(study.variants.length, 'variant');
  throw new Failure(`${failures.size} of ${all} failed: ${[...failures.keys()].join(', ')}`);
}

function render(report: StudyReport, options: Options): string {
  if (options.format === 'lnt') return timingLnt([report.summary], options);
  if (options.format === 'json') return toJson(studyJson(report));
  return { text: studyText, markdown: studyMarkdown, csv: studyCsv }[options.format](report);
}
