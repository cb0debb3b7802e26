// Splits the command into files that are loaded when they are needed, so that it starts quickly.
// esbuild splits only ES modules, and Node's loader for those is slow, so each becomes CommonJS.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';

const lateChildProcess = {
  name: 'late-child-process',
  setup: (build) =>
    build.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.split(path.sep).includes('commander')
        ? { path: path.join(import.meta.dirname, 'late-child-process.cjs') }
        : undefined,
    ),
};

/** The options that turn those of one CommonJS bundle into chunks of it. */
export function inChunks(options) {
  return {
    ...options,
    format: 'esm',
    splitting: true,
    sourcemap: 'inline',
    write: false,
    plugins: [
      lateChildProcess,
      { name: 'chunks', setup: (build) => build.onEnd(writeChunks(options)) },
    ],
  };
}

const writeChunks =
  ({ outdir, target }) =>
  async ({ outputFiles = [], errors }) => {
    if (errors.length > 0) return;
    const files = new Map();
    await Promise.all(
      outputFiles.map(async ({ path: file, text }) => {
        const { code, map } = await esbuild.transform(text, {
          ...{ format: 'cjs', platform: 'node', target, sourcemap: 'external' },
          // `import()` becomes `require`, unless the code has a `require` of its own, as tree-sitter's has.
          supported: { 'dynamic-import': /\bvar require = /.test(text) },
          // A call through esbuild's getters is slow. No module exports a variable that it changes.
          footer: 'module.exports = { ...module.exports, __esModule: true };',
        });
        files.set(file, `${code}//# sourceMappingURL=${path.basename(file)}.map\n`);
        files.set(`${file}.map`, map);
      }),
    );
    const chunks = path.resolve(outdir);
    mkdirSync(chunks, { recursive: true });
    // A command that is running may still load a chunk, so an unchanged file is left alone.
    for (const [file, text] of files) {
      if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
    }
    for (const file of readdirSync(chunks).map((name) => path.join(chunks, name))) {
      if (!files.has(file)) rmSync(file);
    }
  };
