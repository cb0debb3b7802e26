/** The compiler, language and flags that a fix must fit. */
export interface Toolchain {
  family: 'llvm' | 'gcc';
  language: 'c' | 'c++' | 'fortran';
  flags: readonly string[];
  hasOpenMP: boolean;
}
