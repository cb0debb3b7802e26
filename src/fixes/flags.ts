// What the fixes that only add flags have in common. Flags reach all code that is compiled with them.
import type { Remedy } from './model.js';
import type { Toolchain } from './toolchain.js';

/** A compiler that has no spelling here does not get the fix. */
export interface FlagSpellings {
  clang?: string;
  /** Also for gfortran. */
  gcc?: string;
  flang?: string;
  /** Flags of the build that do the same already, or that this would undo. */
  unless?: RegExp;
}

export const fastMath = /^-(?:ffast-math|Ofast)$/;

export function addingFlags(
  spellings: FlagSpellings,
  promised: Pick<Remedy, 'promise' | 'promises'>,
  toolchain: Toolchain,
): Remedy | undefined {
  const { family, language } = toolchain;
  const compiler = family === 'gcc' ? 'gcc' : language === 'fortran' ? 'flang' : 'clang';
  const { unless, [compiler]: spelled } = spellings;
  const flags = spelled?.split(' ').filter((flag) => !toolchain.flags.includes(flag)) ?? [];
  if (flags.length === 0 || toolchain.flags.some((flag) => unless?.test(flag))) return undefined;
  return { title: `Compile with \`${flags.join(' ')}\``, ...promised, flags };
}
