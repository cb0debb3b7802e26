import type { Analysis } from '../../findings/analysis.js';
import { buildLabel, noRemarksAdvice } from '../../remarks/builds.js';
import { placeText } from '../../reports/places.js';
import { Failure } from '../../support/errors.js';
import { escapeTerminal } from '../../support/escape.js';
import { analyse, warnOfSources } from '../analyses.js';
import { anyBuildsAt, shownPath } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, toJson, writeResult } from '../output.js';
import { joinProfiles, requireProfiles } from '../profiles.js';
import { type Colours, coloursFor, note } from '../terminal.js';
import { changesSince } from './baseline.js';
import {
  type Gate,
  type Limit,
  baselineGate,
  expectationsGate,
  limitGate,
  remarksGate,
} from './gates.js';

export interface Options extends InputOptions, OutputOptions<'text' | 'json'> {
  maxMissed?: Limit[];
  baseline?: string;
}

const mostCauses = 20;

export async function check(paths: string[], options: Options): Promise<void> {
  const builds = await anyBuildsAt(paths, options);
  if (builds.length === 0) throw new Failure(`No remarks were found to check. ${noRemarksAdvice}`);
  const analyses = await analyse(builds, paths, options);
  await joinProfiles(analyses, options);
  requireProfiles(analyses, options, 'all');
  const results = await runGates(analyses, options);
  const gates = [...results].flatMap(([{ build }, own]) =>
    own.map((gate) => ({ program: build.program, build: build.name, ...gate })),
  );
  const passed = gates.every((gate) => gate.passed);
  const { format, output } = options;
  const result =
    format === 'json' ? toJson({ schema: 1, passed, gates }) : text(results, coloursFor(output));
  await writeResult(output, result);
  if (!passed) throw new Failure('The check failed.');
  if (gates.every(({ gate }) => gate === 'remarks')) {
    note(
      'Nothing else was checked. Use --max-missed, --baseline or "// faros: expect vectorized".',
    );
  }
}

async function runGates(analyses: Analysis[], options: Options): Promise<Map<Analysis, Gate[]>> {
  const withRemarks = analyses.filter(({ remarkCount }) => remarkCount > 0);
  const changes = withRemarks.length > 0 ? await changesSince(withRemarks, options) : undefined;
  await warnOfSources(analyses.filter((analysis) => !changes?.has(analysis)));
  const results = new Map<Analysis, Gate[]>();
  for (const analysis of analyses) {
    const gates: (Gate | undefined)[] = [await remarksGate(analysis, options)];
    for (const limit of options.maxMissed ?? [])
      gates.push(await limitGate(analysis, limit, options));
    const since = changes?.get(analysis);
    gates.push(since && baselineGate(since.changes), await expectationsGate(analysis, options));
    results.set(
      analysis,
      gates.filter((gate) => gate !== undefined),
    );
  }
  return results;
}

function text(results: Map<Analysis, Gate[]>, { green, red }: Colours): string {
  const line = (words: string): string => `${escapeTerminal(words.replace(/\s*\n\s*/g, ' '))}\n`;
  const gateText = ({ passed, summary, causes }: Gate): string => {
    const shown = causes
      .slice(0, mostCauses)
      .map((c) => `  ${placeText(c, shownPath)}: ${c.message}`);
    const more = causes.length > mostCauses ? [`  … and ${causes.length - mostCauses} more`] : [];
    return `${passed ? green('✓') : red('✗')} ${[summary, ...shown, ...more].map(line).join('')}`;
  };
  const sections = [...results].map(([{ build }, gates]) => {
    const heading = results.size > 1 ? line(`== ${buildLabel(build)} ==`) : '';
    return heading + gates.map(gateText).join('');
  });
  return sections.join('\n');
}
