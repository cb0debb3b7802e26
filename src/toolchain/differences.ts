import type { Family } from './compilers.js';

/** A way in which a scratch compile is not the build's own. It is printed as JSON. */
export type CompileDifference =
  /** The build does not optimize, so `-O2` was added. */
  | { kind: 'unoptimized' }
  /** `-flto` was left out. */
  | { kind: 'lto' }
  /** `-Werror` was left out, since the compile failed with it. */
  | { kind: 'warnings' }
  /** GCC may not match the profile with each function. */
  | { kind: 'profile' }
  /** The project was built by a compiler of the family `built`, which `compiler` is not of. */
  | { kind: 'other-compiler'; built: Family; compiler: string };

const familyNames: Record<Family, string> = { gcc: 'GCC', llvm: 'clang or flang' };

export function describeDifference(difference: CompileDifference): string {
  switch (difference.kind) {
    case 'unoptimized':
      return 'The build compiles without optimization, which leaves nothing to report, so -O2 was added. With CMake, set CMAKE_BUILD_TYPE=Release.';
    case 'lto':
      return 'The build uses -flto, which puts off vectorization until the link, so it was left out. The real link can inline across sources, and may decide otherwise.';
    case 'warnings':
      return 'This compile gives a warning that -Werror makes an error, so -Werror was left out.';
    case 'profile':
      return "GCC's profile may not fit an edited function, nor a static one where the command has absolute paths. Such a function is compiled without it.";
    case 'other-compiler':
      return `The project was built with ${familyNames[difference.built]}, but this compile used another compiler, ${difference.compiler}, which may decide otherwise. Name the build's compiler, or set the variable that chooses it, such as OMPI_CC.`;
  }
}
