// Names the time that lies in no loop.
import path from 'node:path';
import { readableName } from '../../remarks/demangle.js';
import type { Elsewhere } from '../model.js';
import type { Binary } from '../stacks/binary.js';
import { kernel, timerItself } from '../stacks/tally.js';
import type { Spot } from './code.js';
import type { Nests } from './nest.js';

export type Rest = Omit<Elsewhere, 'samples' | 'share'>;

const SYSTEM_FOLDER = /^\/(usr\/)?(lib(32|64|exec)?|s?bin)\//;
const LIBRARY = /^(.+?)(-\d[\d.]*)?\.so(\.|$)/;
const OPENMP_LIBRARY = /^lib(g?omp|iomp5|nvomp|craymp|xlsmp)\b/;
/** In a static executable. */
const OPENMP_SYMBOL = /^(_Z\w*?)?(__kmpc?_|GOMP_|gomp_|omp_[gs]et_)/;
const OPENMP: Rest = { kind: 'openmp', name: 'the OpenMP runtime' };

const fileNameOf = (binary: Binary): string =>
  path.basename(binary.path).replace(/ \(deleted\)$/, '');

export const isLibrary = (binary: Binary): boolean => LIBRARY.test(fileNameOf(binary));

/** Whether it may have been built from the user's sources. */
export function mayBeUsers(binary: Binary): boolean {
  if (!binary.machine || OPENMP_LIBRARY.test(fileNameOf(binary))) return false;
  return !SYSTEM_FOLDER.test(binary.path);
}

/** `isProject` tells that the binary is a product of the build. */
export function restOf(
  binary: Binary,
  spot: Spot | undefined,
  nests: Nests,
  isProject: boolean,
): Rest {
  const file = fileNameOf(binary);
  if (binary === timerItself) return { kind: 'library', name: 'the sampler' };
  if (binary === kernel) return { kind: 'kernel', name: 'the kernel' };
  if (OPENMP_LIBRARY.test(file) || OPENMP_SYMBOL.test(spot?.symbol ?? '')) return OPENMP;
  if (/^ld(64|-.*)?\.so/.test(file)) return { kind: 'library', name: 'the dynamic loader' };
  if (binary.path === '[vdso]') return { kind: 'library', name: 'libc' };
  if (!binary.path.startsWith('/') || binary.path.startsWith('//'))
    return { kind: 'unknown', name: 'unknown code' };
  const name = spot?.symbol && readableName(spot.symbol, spot.frames.at(-1)?.file);
  const frame = spot?.frames.findLast((each) => nests.userSourceOf(each));
  if (frame) {
    const place = { path: nests.userSourceOf(frame)?.path, line: frame.line };
    return { kind: 'outside-loops', name: `${name ?? file}, outside loops`, ...place };
  }
  const library = LIBRARY.exec(file)?.[1];
  if (library && !isProject) return { kind: 'library', name: library };
  if (!mayBeUsers(binary)) return { kind: 'other-program', name: `the program ${file}` };
  if (name && spot?.frames.length)
    return { kind: 'outside-loops', name: `${name}, outside your sources` };
  if (name) return { kind: 'no-lines', name: `${name}, with no line tables` };
  // The linker's stubs have no symbols either.
  return binary.isStripped
    ? { kind: 'unknown', name: `${file}, which is stripped` }
    : { kind: 'library', name: 'calls into shared libraries' };
}
