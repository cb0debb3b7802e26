// GCC finds a source's profile by the name of its object, which a scratch compile changes.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { realPath } from '../support/walk.js';
import type { Family } from './compilers.js';
import type { CompileDifference } from './differences.js';

interface Compile {
  family: Family;
  flags: readonly string[];
  directory: string;
  /** The object without its extension. */
  stem: string;
  differences: readonly CompileDifference[];
}

export const isProfileFlag = (flag: string): boolean => /^-fprofile-(?:use|dir)=/.test(flag);

/** The .gcda file that the build's own compile reads, if there is one. */
export function profileOf({ family, flags, directory, stem }: Compile): string | undefined {
  const uses = flags.some((flag) => /^-f(?:profile-use|branch-probabilities)/.test(flag));
  if (family !== 'gcc' || !uses) return undefined;
  const valueOf = (flag?: string): string | undefined => flag?.slice(flag.indexOf('=') + 1);
  const folder = valueOf(flags.findLast(isProfileFlag));
  const prefix = valueOf(flags.findLast((flag) => flag.startsWith('-fprofile-prefix-path=')));
  const whole = `${realPath(directory)}/${stem}`;
  const short =
    prefix && whole.startsWith(prefix) ? whole.slice(prefix.length).replace(/^\/+/, '') : whole;
  const mangled = short
    .split('/')
    .map((step) => (step === '..' ? '^' : step))
    .join('#');
  const stems = folder === undefined ? [stem] : [`${folder}/${mangled}`, `${folder}/${stem}`];
  return stems.map((each) => path.resolve(directory, `${each}.gcda`)).find(existsSync);
}

/** How the compile of an edited source differs from the build's, beyond the command's own ways. */
export const differencesOfEdits = (command: Compile): CompileDifference[] =>
  profileOf(command) === undefined || command.differences.some(({ kind }) => kind === 'profile')
    ? []
    : [{ kind: 'profile' }];
