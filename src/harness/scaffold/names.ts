// What the names in a project's build files and sources stand for.
import path from 'node:path';
import type { SourceLanguage } from '../../source/languages.js';

const switchOf = (feature: string): RegExp =>
  new RegExp(`(?:^|_|USE|WITH)(?:${feature})(?:_(?:ON|ENABLED?|SUPPORT|PARALLEL))?_*$`, 'i');

const isNegative = (name: string): boolean => /(?:^|_)(?:NO|DISABLE|WITHOUT)_/i.test(name);

/** A macro or variable such as `USING_OMP`, and not `OMP_TARGET` or `COMPLEX`. */
export const isOpenMPSwitch = (name: string): boolean =>
  switchOf('OMP|OPENMP').test(name) && !isNegative(name);

export const isMpiSwitch = (name: string): boolean =>
  switchOf('MPI').test(name) && !isNegative(name);

export const isOpenMPValue = (value: string): boolean => /^(?:omp|openmp)$/i.test(value);

export const isOpenMPFlag = (flag: string): boolean => /^-(?:f|q|fi)?openmp(?:=.*)?$/.test(flag);

const compilerNames: [RegExp, SourceLanguage][] = [
  [
    /^(?:(?:g|c|clang|amdclang|armclang|nvc|pgc|xlc)\+\+|icp[cx]|xlC(?:_r)?|mpi(?:i?cxx|[cg]\+\+|CC|icp[cx]))$/,
    'c++',
  ],
  [/^(?:g?cc|(?:amd|arm)?clang|ic[cx]|nvc|pgcc|xlc(?:_r)?|mpi(?:[gi]?cc|icx))$/, 'c'],
  [
    /^(?:[gp]*fortran|pgf90|f77|f9[05]|ftn|(?:amd|arm)?flang(?:-new)?|ifort|ifx|nvfortran|xlf\w*|mpi(?:f77|f90|i?fort|ifx))$/,
    'fortran',
  ],
];

export function languageOfCompiler(command = ''): SourceLanguage | undefined {
  const name = path
    .basename(command)
    .replace(/^\w+-(?:\w+-)?linux-gnu-|-(?:mp-)?[\d.]+$|\.(?:openmpi|mpich)$/g, '');
  return compilerNames.find(([pattern]) => pattern.test(name))?.[1];
}

export const isMpiWrapper = (command: string): boolean => path.basename(command).startsWith('mpi');

/** Sorts the executable that is named like the project first, and tests and examples last. */
export function rankOfTarget(name: string, project: string): number {
  if (name.toLowerCase() === project.toLowerCase()) return 0;
  return /test|example/i.test(name) ? 2 : 1;
}
