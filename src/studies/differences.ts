import { Analysis } from '../findings/analysis.js';
import { compareBuilds, type Change } from '../findings/compare.js';
import type { Program } from '../harness/config/model.js';
import { buildPaths } from '../harness/paths.js';
import { mergedBuild } from '../remarks/builds.js';
import { SourceResolver } from '../remarks/paths.js';
import type { Study } from './prepare.js';

/** The findings of each other build that differ from the reference's, regressions first. */
export async function differencesFrom(
  reference: string,
  program: Program,
  { folder, cwd }: Study,
): Promise<Map<string, Change[]>> {
  const resolver = new SourceResolver({ roots: [cwd] });
  const analyse = (name: string): Promise<Analysis> =>
    Analysis.of(mergedBuild(buildPaths(folder, program, name).remarks), resolver);
  const base = await analyse(reference);
  const differences = new Map<string, Change[]>();
  for (const { name } of program.builds.filter((build) => build.name !== reference)) {
    differences.set(name, (await compareBuilds(base, await analyse(name))).changes);
  }
  return differences;
}
