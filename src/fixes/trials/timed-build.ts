// The config's program and build that a recorded compile belongs to.
import type { Config } from '../../harness/config/model.js';
import { programsWritingTo } from '../../harness/paths.js';
import { UserError } from '../../support/errors.js';
import type { CompileCommand } from '../../toolchain/command.js';
import type { TimedBuild } from './executables.js';

/** Without a config, those that write to the build's folder are looked at. `root` holds its reports/. */
export function timedBuildOf(
  command: CompileCommand,
  given?: Config,
): TimedBuild & { root: string } {
  const { origin } = command;
  if (origin.kind !== 'build') {
    throw new UserError(
      'Measuring needs a FAROS program that was built from this source. Write a config (faros init), and build it (faros -i faros.yaml -b).',
    );
  }
  const { root } = origin;
  for (const program of given?.programs ?? programsWritingTo(root)) {
    const build = program.builds.find(({ name }) => name === origin.build);
    if (program.name === origin.program && build) return { program, build, command, root };
  }
  const where = given ? `${given.path} has no` : `No config in ${root} has a`;
  throw new UserError(
    `${where} usable ${origin.program} · ${origin.build}. Name its config with -i.`,
  );
}
