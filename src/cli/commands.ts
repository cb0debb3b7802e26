// The list of commands. Each is loaded only if the command line names it, or asks for help.
import type { Command } from 'commander';
import * as harness from './harness.js';

/** In the order of the help. */
const commands: Record<string, () => Promise<{ register: (program: Command) => void }>> = {
  why: () => import('./why.js'),
  diff: () => import('./diff.js'),
  count: () => import('./count.js'),
  export: () => import('./export.js'),
  check: () => import('./check.js'),
  report: () => import('./report.js'),
  compile: () => import('./compile.js'),
  init: () => import('./init.js'),
  try: () => import('./try.js'),
  asm: () => import('./asm.js'),
  profile: () => import('./profile.js'),
  tune: () => import('./tune.js'),
  study: () => import('./study.js'),
  doctor: () => import('./doctor.js'),
};

const asksForHelp = (word: string): boolean => /^(?:help$|--help$|-\w*h)/.test(word);

export async function registerCommands(program: Command, words: readonly string[]): Promise<void> {
  const register = async (isWanted: (name: string) => boolean): Promise<void> => {
    for (const [name, load] of Object.entries(commands)) {
      const isThere = program.commands.some((command) => command.name() === name);
      if (!isThere && isWanted(name)) (await load()).register(program);
    }
  };
  harness.register(program, () => register(() => true));
  await register((name) => words.includes(name) || words.some(asksForHelp));
}
