import assert from 'node:assert/strict';
import {
  isCompiled,
  isFixedForm,
  isHeader,
  languageOf,
  languageOfSource,
} from '../../src/source/languages.js';

describe("a file's language", () => {
  for (const [file, language, asSource] of [
    ['a.c', 'c', 'c'],
    ['a.C', 'c++', 'c++'],
    ['a.CPP', 'c++', 'c++'],
    ['a.cppm', 'c++', 'c++'],
    ['a.hpp', 'c++', undefined],
    ['a.cu', 'cuda', undefined],
    ['a.cuf', 'fortran', 'fortran'],
    ['a.F08', 'fortran', 'fortran'],
    ['a.mlir', 'llvm', undefined],
    ['vector', undefined, undefined],
  ]) {
    it(`is ${language} for ${file}`, () =>
      assert.deepEqual([languageOf(file), languageOfSource(file)], [language, asSource]));
  }

  it('tells headers, fixed form and what a driver compiles', () => {
    const files = ['a.h', 'a.F', 'a.f90', 'a.S', 'a.o'];
    assert.deepEqual(files.filter(isHeader), ['a.h']);
    assert.deepEqual(files.filter(isFixedForm), ['a.F']);
    assert.deepEqual(files.filter(isCompiled), ['a.F', 'a.f90', 'a.S']);
  });
});
