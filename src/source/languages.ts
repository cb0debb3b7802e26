// The one table of languages and file extensions.
import path from 'node:path';

export type Language =
  'c' | 'c++' | 'cuda' | 'objective-c' | 'fortran' | 'rust' | 'assembly' | 'llvm' | 'other';

/** The languages that FAROS can choose a compiler for. */
export type SourceLanguage = 'c' | 'c++' | 'fortran';

interface FileType {
  language: Language;
  /** `preprocessed` is the preprocessor's output, and `module` a C++ module interface. */
  role?: 'header' | 'module' | 'preprocessed';
  isFixedForm?: true;
}

/** The usual extensions come first in each row. */
const table: readonly (readonly [string, FileType])[] = [
  ['c', { language: 'c' }],
  ['cc cpp cxx C cp c++', { language: 'c++' }],
  ['cppm ccm cxxm c++m ixx', { language: 'c++', role: 'module' }],
  ['h hh hpp hxx h++ inc inl ipp tpp tcc txx', { language: 'c++', role: 'header' }],
  ['i', { language: 'c', role: 'preprocessed' }],
  ['ii', { language: 'c++', role: 'preprocessed' }],
  ['cu hip', { language: 'cuda' }],
  ['cuh', { language: 'cuda', role: 'header' }],
  ['m mm', { language: 'objective-c' }],
  ['f90 F90 f95 f03 f08 f18 f23 cuf', { language: 'fortran' }],
  ['f F for ftn fpp f77', { language: 'fortran', isFixedForm: true }],
  ['rs', { language: 'rust' }],
  ['s', { language: 'assembly' }],
  ['ll mlir', { language: 'llvm' }],
  ['swift jl zig d', { language: 'other' }],
];

const types = new Map<string, FileType>(
  table.flatMap(([list, type]) => list.split(' ').map((each) => [`.${each}`, type] as const)),
);

/** Case matters only where the table says so: `.C` is C++. */
function typeOf(file: string): FileType | undefined {
  const extension = path.extname(file);
  return types.get(extension) ?? types.get(extension.toLowerCase());
}

/** Undefined for an unknown extension, such as the none of the C++ library's headers. */
export const languageOf = (file: string): Language | undefined => typeOf(file)?.language;

export const isHeader = (file: string): boolean => typeOf(file)?.role === 'header';
export const isModuleInterface = (file: string): boolean => typeOf(file)?.role === 'module';
export const isFixedForm = (file: string): boolean => typeOf(file)?.isFixedForm === true;

/** The language of a C, C++ or Fortran file that is compiled on its own. */
export function languageOfSource(file: string): SourceLanguage | undefined {
  const { language, role } = typeOf(file) ?? {};
  if (role === 'header' || role === 'preprocessed') return undefined;
  return language === 'c' || language === 'c++' || language === 'fortran' ? language : undefined;
}

/** Whether a driver of clang or GCC would compile the file, as opposed to linking it. */
export function isCompiled(file: string): boolean {
  const language = languageOf(file);
  return language !== undefined && language !== 'rust' && language !== 'other' && !isHeader(file);
}

/** Whether FAROS has fixes for a loop in this file. An unknown extension may be a C++ header's. */
export const hasFixes = (file: string): boolean =>
  !['rust', 'llvm', 'other'].includes(languageOf(file) ?? '');

/** Whether it is a translation unit in a language whose loops FAROS reads. */
export const isUnit = (file: string): boolean =>
  languageOfSource(file) !== undefined || (languageOf(file) === 'cuda' && !isHeader(file));

/** The extensions that a translation unit may have, with their dots. */
export const unitExtensions: readonly string[] = [...types.keys()].filter((extension) =>
  isUnit(`a${extension}`),
);
