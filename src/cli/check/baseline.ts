import type { Analysis } from '../../findings/analysis.js';
import type { Change } from '../../findings/compare.js';
import { buildLabel, noRemarksAdvice } from '../../remarks/builds.js';
import { UserError } from '../../support/errors.js';
import { analyse } from '../analyses.js';
import { changesBetween } from '../diff/diff.js';
import { buildsAt } from '../input.js';
import type { InputOptions } from '../options.js';
import { joinProfiles } from '../profiles.js';
import { warn } from '../terminal.js';

export interface Since {
  before: Analysis;
  changes: Change[];
}

/** Compares each build with the baseline's only build, or else with the one of its name. */
export async function changesSince(
  analyses: readonly Analysis[],
  options: InputOptions & { baseline?: string; output?: string },
): Promise<Map<Analysis, Since>> {
  const { baseline } = options;
  const changes = new Map<Analysis, Since>();
  if (baseline === undefined) return changes;
  const olds = await analyse(await buildsAt([baseline], options), [baseline], options);
  await joinProfiles(olds);
  const labelOf = ({ build }: Analysis): string => buildLabel(build);
  for (const after of analyses) {
    const before = olds.find((old) => olds.length === 1 || labelOf(old) === labelOf(after));
    if (!before) warn(`The baseline has no build ${labelOf(after)}, so that one was not compared.`);
    else if (before.remarkCount === 0) {
      throw new UserError(`The baseline ${labelOf(before)} has no remarks. ${noRemarksAdvice}`);
    } else changes.set(after, { before, changes: await changesBetween([before, after], options) });
  }
  if (changes.size > 0) return changes;
  throw new UserError(`${baseline} holds ${olds.map(labelOf).join(', ')}. Name one of them.`);
}
