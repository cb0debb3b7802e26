#!/usr/bin/env node
// `dist/faros.cjs`. It runs the chunks of `cli/main.ts`, with the bytecode of an earlier run.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { CodeCache, cacheFileFor } from './code-cache.js';

interface Chunk {
  exports: unknown;
}
type ChunkBody = (chunk: Chunk, require: typeof load, file: string, folder: string) => void;

const folder = path.join(import.meta.dirname, 'chunks');
const nodeRequire = createRequire(path.join(folder, 'main.cjs'));
const cache = new CodeCache(cacheFileFor(process.argv[2], process.env));
const loaded = new Map<string, Chunk>();

function load(id: string): unknown {
  if (!id.startsWith('./')) return nodeRequire(id);
  const known = loaded.get(id);
  if (known) return known.exports;
  const file = path.join(folder, id);
  const source = readFileSync(file);
  // Only Node's own loader can serve `import()`.
  if (source.includes('await import(')) return nodeRequire(id);
  const chunk = { exports: {} };
  loaded.set(id, chunk);
  const script = cache.compile(file, source, 'module, require, __filename, __dirname');
  (script.runInThisContext() as ChunkBody)(chunk, load, file, folder);
  return chunk.exports;
}

process.once('beforeExit', () => {
  // A wrong command line ends with 2, and would leave a file for each misspelled command.
  if (process.exitCode !== 2) void cache.save();
});
load('./main.cjs');
