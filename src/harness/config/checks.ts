import path from 'node:path';
import { nearestName } from '../../support/nearest.js';
import type { ConfigProblem, Program } from './model.js';
import { FOLDER_NAME_RULE, isFolderName, programSchema } from './schema.js';
import { isMap } from './yaml.js';

/** A problem within one program, before it has a position. */
export interface Issue extends Pick<ConfigProblem, 'message' | 'severity'> {
  /** The keys below the program's name. */
  path: PropertyKey[];
}

const error = (message: string, ...path: string[]): Issue => ({ severity: 'error', message, path });
const warning = (message: string, ...path: string[]): Issue => ({
  severity: 'warning',
  message,
  path,
});

export const NO_REMARK_FLAG =
  'This command has no remark flag. Add -fsave-optimization-record to the compiler flags, unless the build files set it.';
const REMARK_FLAG = /optimization-record|opt-record|pass-remarks-output|opt-remarks|remark-dir/;

/** Other toolchains have no such flag. */
const COMPILES = /cc\b|cxx|\+\+|[cf]lang|fort|ftn|make|ninja|\.sh\b|\s-O[\dsz]/i;

/** What can be said of a program as typed, even while it lacks keys. */
export function checkTyped(name: string, typed: unknown): Issue[] {
  const issues = isFolderName(name) ? [] : [error(FOLDER_NAME_RULE)];
  if (!isMap(typed)) return issues;
  const known = Object.keys(programSchema.shape);
  // LLNL's FAROS passes over keys that it does not know, so they stop nothing here either.
  for (const key of Object.keys(typed).filter((key) => !known.includes(key))) {
    issues.push(warning(`Unknown key. Did you mean ${nearestName(key, known)}?`, key));
  }
  for (const [key, value] of Object.entries(typed)) issues.push(...checkCharacters(value, key));
  for (const [build, commands] of Object.entries(isMap(typed.build) ? typed.build : {})) {
    if (!isFolderName(build) || build === '__proto__')
      issues.push(error(FOLDER_NAME_RULE, 'build', build));
    const text = [commands]
      .flat()
      .filter((command) => typeof command === 'string')
      .join(' ');
    if (COMPILES.test(text) && !REMARK_FLAG.test(text)) {
      issues.push(warning(NO_REMARK_FLAG, 'build', build));
    }
  }
  return issues;
}

/** Text that was copied from a web page or a paper looks right, and means something else to a shell. */
function checkCharacters(value: unknown, key: string): Issue[] {
  const texts = (isMap(value) ? Object.values(value) : [value]).flat();
  const text = texts.filter((item) => typeof item === 'string').join(' ');
  if (text.includes('\0')) return [error('Expected text without a NUL character.', key)];
  const [odd] = /\u00a0|[“”]|(?<=\s)[–−](?=\w)/.exec(text) ?? [];
  if (odd === undefined) return [];
  const name = odd === '\u00a0' ? 'a no-break space' : `the typographic ${odd}`;
  return [warning(`This has ${name}, which a shell takes for a letter. Type it again.`, key)];
}

/** What the keys of a well-formed program say against each other. */
export function checkProgram({ measure, unit, better, bin, copy }: Program): Issue[] {
  const issues: Issue[] = [];
  const needsMeasure =
    'This describes a measure, and there is none: wall time is in s, and lower is better.';
  if (measure === undefined && unit !== 's') issues.push(error(needsMeasure, 'unit'));
  if (measure === undefined && better !== 'lower') issues.push(error(needsMeasure, 'better'));
  if (/\(\?P?<unit>/.test(measure ?? '') && unit !== 's')
    issues.push(
      error(
        'The group named unit in measure makes each sample seconds. Leave this key out.',
        'unit',
      ),
    );
  if (path.isAbsolute(bin) || bin.split(/[/\\]/).includes('..')) {
    issues.push(
      error('Expected a name inside bin/<program>/<build>/, where copy puts files.', 'bin'),
    );
  }
  if (copy.some((entry) => path.basename(path.normalize(entry)) === '..')) {
    issues.push(error('Expected files or folders by their own names, which ".." is not.', 'copy'));
  }
  return issues;
}
