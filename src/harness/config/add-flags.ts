// Adds compiler flags to one build in a config's text, and changes nothing else in it.
import type { Program } from './model.js';
import { parseConfig } from './parse.js';

/**
 * A command can pass flags in any number of ways, but they surely reach the compiler where the
 * remark flag stands. It must be a word of a list: after `CFLAGS=` a space would end the value.
 */
const remarkFlag =
  /(?<=(?<!\\)\s|=["'])-fsave-optimization-record(?:=(?:yaml|bitstream))?(?![^\s"'])/g;

/** What needs no quoting in the shell or in YAML. */
const plainFlag = /^-[\w=+./-]+$/;

export interface FlagAddition {
  program: string;
  build: string;
  flags: readonly string[];
}

/** Undefined if the build's commands have no place for flags, or share it with another build. */
export function withFlags(text: string, addition: FlagAddition): string | undefined {
  const { program, build, flags } = addition;
  const programsIn = (config: string): Program[] => parseConfig(config, 'faros.yaml').programs;
  const wanted = programsIn(text);
  const target = wanted
    .find(({ name }) => name === program)
    ?.builds.find(({ name }) => name === build);
  const all = target?.commands.join('\n') ?? '';
  let left = [...all.matchAll(remarkFlag)].length;
  const hasOtherPlace = all.split('-fsave-optimization-record').length - 1 > left;
  if (!target || left === 0 || hasOtherPlace || !flags.every((flag) => plainFlag.test(flag)))
    return undefined;

  const words = all.split(/[\s"']+/);
  const added = flags.map((flag) => (words.includes(flag) ? '' : ` ${flag}`)).join('');
  target.commands = target.commands.map((command) => command.replace(remarkFlag, `$&${added}`));
  let line = 0;
  const edited = text.replace(/.*(?:\r\n|\r|\n|$)/g, (each) =>
    ++line < target.line || each.trimStart().startsWith('#')
      ? each
      : each.replace(remarkFlag, (flag) => (left-- > 0 ? flag + added : flag)),
  );
  // With anchors and aliases, the text after a build's name need not be that build's alone.
  return JSON.stringify(programsIn(edited)) === JSON.stringify(wanted) ? edited : undefined;
}
