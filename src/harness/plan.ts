import path from 'node:path';
import { plural } from '../support/text.js';
import type { Actions } from './actions.js';
import { describeOutdated, narrowedTo, outdatedBuilds } from './build/outdated.js';
import type { Program } from './config/model.js';
import { needsFetch } from './fetch.js';
import { buildPaths, programPaths } from './paths.js';
import { loadTimings } from './results/load.js';
import { countTaken, runSpecsOf } from './run/program.js';
import { commandOf } from './run/sample.js';

/** Says what the actions would do for a program, line by line. It only reads. */
export async function planOf(root: string, program: Program, actions: Actions): Promise<string[]> {
  const { repos, buildDir, reports } = programPaths(root, program);
  const short = (folder: string): string => path.relative(root, folder) || '.';
  const lines: string[] = [];
  const step = (title: string, commands: string[] = []): void =>
    void lines.push(title, ...commands.map((command) => `    ${command}`));

  const outdated = actions.update && !actions.build ? await outdatedBuilds(root, program) : [];
  const { builds } = actions.build ? program : narrowedTo(program, outdated);
  lines.push(...describeOutdated(outdated, program));
  if ((actions.fetch || builds.length > 0) && (await needsFetch(root, program))) {
    step(`Would fetch ${program.name} in ${short(repos)}`, program.fetch);
  }
  for (const { name, commands } of builds) {
    step(`Would build ${program.name} · ${name} in ${short(buildDir)}`, [
      ...program.clean,
      ...commands,
    ]);
    step(`Would copy ${program.copy.join(', ')} to ${short(buildPaths(root, program, name).bin)}`);
  }
  if (actions.generate) step(`Would write the reports of ${program.name} in ${short(reports)}`);
  const { runs = 0 } = actions;
  for (const timings of runs > 0 ? (await loadTimings(root, program)).builds : []) {
    for (const spec of runSpecsOf(root, program, timings.name)) {
      const taken = countTaken(program, timings, spec);
      const title = `Would run ${spec.label} in ${short(spec.cwd)} until it has ${plural(runs, 'sample')} (it has ${taken})`;
      step(title, [commandOf(spec)]);
    }
  }
  return lines.length > 0 ? lines : [`Nothing to do for ${program.name}`];
}
