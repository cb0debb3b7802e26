import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readBitstream } from '../../src/remarks/bitstream/reader.js';
import { UserError } from '../../src/support/errors.js';
import { folderWith } from '../support/cli.js';
import { assertRefused, mutate, readBytes, readCleanly, run, sample } from './support.js';

describe('a bitstream', () => {
  let folder, remarks;
  const bytesOf = (name) => readFileSync(path.join(folder, name));
  const compile = (compiler, format) =>
    run(folder, `${compiler} -O3 -c a.c -fsave-optimization-record=${format}`);
  // LLVM's own tools refuse an empty pass.
  const acceptedYaml = () =>
    bytesOf('a.opt.yaml')
      .toString()
      .replaceAll(/^Pass: +''/gm, 'Pass: p');
  before(async () => {
    folder = folderWith({ 'a.c': sample });
    compile('clang-22', 'yaml');
    compile('clang-22', 'bitstream');
    remarks = await readCleanly(path.join(folder, 'a.opt.yaml'));
  });

  it('of version 1 equals the YAML of the same compile', async () => {
    assert.ok(remarks.some(({ pass }) => pass === ''));
    assert.ok(remarks.some(({ args }) => args.some((arg) => arg.location)));
    for (const pack of [(bytes) => bytes, gzipSync]) {
      assert.deepEqual(await readBytes(pack(bytesOf('a.opt.bitstream'))), {
        remarks,
        problems: [],
      });
    }
  });

  for (const [version, llvm] of [
    [0, 19],
    [1, 22],
  ]) {
    it(`of version ${version} equals what LLVM reads from it, hotness included`, async () => {
      const yaml = acceptedYaml();
      writeFileSync(
        path.join(folder, 'hot.yaml'),
        yaml.replaceAll('\nArgs:', '\nHotness: 4005789389\nArgs:'),
      );
      run(folder, `llvm-remarkutil-${llvm} yaml2bitstream hot.yaml -o hot${version}`);
      // Version 19 deletes the file that -o names.
      const back = run(folder, `llvm-remarkutil-${llvm} bitstream2yaml hot${version}`);
      writeFileSync(path.join(folder, 'back.yaml'), back);
      const read = await readCleanly(path.join(folder, `hot${version}`));
      assert.deepEqual(read, await readCleanly(path.join(folder, 'back.yaml')));
      assert.equal(read[0].hotness, 4005789389);
    });
  }

  it('whose strings are in the object file is refused with the cause and the remedy', async () => {
    const target = 'clang-19 --target=x86_64-apple-macos -o mac.o';
    compile(target, 'bitstream');
    await assertRefused(bytesOf('mac.opt.bitstream'), /in the object file.*-record=yaml/);
    run(folder, 'llvm-objcopy-19 --dump-section=__LLVM,__remarks=section mac.o');
    await assertRefused(bytesOf('section'), /only points to .*mac\.opt\.bitstream/);
  });

  it('that is cut off anywhere says so', async () => {
    const bytes = bytesOf('a.opt.bitstream');
    for (let length = 4; length < bytes.length; length += 37) {
      await assertRefused(bytes.subarray(0, length), /cut off/);
    }
  });

  it('that is damaged gives records or a message, and nothing worse', async () => {
    writeFileSync(path.join(folder, 'old.yaml'), acceptedYaml());
    run(folder, 'llvm-remarkutil-19 yaml2bitstream old.yaml -o old');
    const seen = new Set();
    const byte = fc.uint8Array({ minLength: 1, maxLength: 1 });
    const edit = fc.tuple(fc.nat(), fc.constantFrom(1, 1, 1, 1, 0, 5), byte);
    const survives = async (bytes, edits) => {
      const sink = {
        remark: ({ pass, name }) => seen.add(typeof pass + typeof name),
        problem: () => seen.add('skipped'),
      };
      await readBitstream([mutate(bytes, edits)], sink, path.join(folder, 'old')).catch((error) => {
        if (!(error instanceof UserError)) throw error;
        seen.add('refused');
      });
    };
    const files = fc.constantFrom(bytesOf('a.opt.bitstream'), bytesOf('old'));
    const property = fc.asyncProperty(files, fc.array(edit, { maxLength: 4 }), survives);
    await fc.assert(property, { seed: 5, numRuns: 3000 });
    assert.deepEqual([...seen].sort(), ['refused', 'skipped', 'stringstring']);
  });
});
