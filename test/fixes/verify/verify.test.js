import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { verifyPromises } from '../../../src/fixes/verify/verify.js';
import { Loops } from '../../../src/source/loops/index.js';
import { SourceText } from '../../../src/source/text.js';
import { withScratch } from '../../../src/support/scratch.js';
import { commandOf } from '../../../src/toolchain/command.js';
import { folderWith, root } from '../../support/cli.js';
import { contextIn, stateOf } from '../trials/support.js';

const marker =
  /(?:\/\/|!) (independence|no-overlap|unchanged) (?:(\S+) )??(holds|broken|not-reached)(?:: (.*))?$/;

/** Checks, in one run, the promise that each loop's comment names, and holds the answers against the comments. */
async function assertMarked(name, text, compile, options = {}) {
  const directory = folderWith({ [name]: text });
  const file = path.join(directory, name);
  const words = [...compile.split(' '), '-O3', name];
  const command = await commandOf({ directory, file, arguments: words }, { kind: 'command' });
  const { all } = await Loops.of(file, new SourceText(Buffer.from(text)));
  const subjects = text.split('\n').flatMap((line, row) => {
    const [, kind, list = '', result, says = ''] = marker.exec(line) ?? [];
    if (!kind) return [];
    const names = list.split(',');
    const target = { path: file, loop: all.find((loop) => loop.line === row + 1) };
    const reports = [{ promises: [{ kind, pointers: names, values: names }] }];
    return [{ original: { file, command, target }, reports, line, result, says }];
  });
  assert.ok(subjects.length > 0);
  const before = stateOf(directory);
  await withScratch((scratch) =>
    verifyPromises(subjects, { scratch, ...options }, contextIn(directory)),
  );
  assert.deepEqual(stateOf(directory), before);
  const wrong = subjects.flatMap(
    ({ reports: [{ verification, unverified }], line, result, says }) =>
      verification?.result === result && verification.text.includes(says)
        ? []
        : `${line} → ${verification?.text ?? unverified}`,
  );
  assert.deepEqual(wrong, []);
}

describe('a watched run', () => {
  for (const [name, ...compilers] of [
    ['loops.c', 'clang-14', 'clang-19 -fopenmp', 'clang-22', 'gcc -fopenmp'],
    ['loops.cpp', 'clang++-19', 'g++'],
    ['loops.f90', 'gfortran -fopenmp'],
    ['loops.f', 'gfortran'],
  ]) {
    const text = readFileSync(path.join(root, 'test', 'fixtures', 'verify', name), 'utf8');
    for (const compile of compilers)
      it(`judges each loop of ${name} with ${compile}`, () => assertMarked(name, text, compile));
  }

  const program = (comment, after) => `char a[1 << 20];
int main(void) {
  for (int i = 0; i < 1 << 20; i++) a[i] = 1; // independence holds: ${comment}
  ${after}
}
`;

  it('keeps what it saw before a crash', () =>
    assertMarked('a.c', program('SIGILL', '__builtin_trap();'), 'gcc'));

  it('stops a program that goes on', () =>
    assertMarked('a.c', program('stopped after 2 s', 'extern int pause(void); pause();'), 'gcc', {
      seconds: 2,
    }));

  it('says so if the data outgrows its memory', () =>
    assertMarked('a.c', program('far apart were not compared', ''), 'gcc', { megabytes: 1 }));
});
