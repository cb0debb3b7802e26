// Bundles the extension, its worker, the command and the browser code into dist/.
import { chmodSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { inChunks } from './lib/chunks.js';
import { noticesFor } from './lib/notices.js';

process.chdir(path.join(import.meta.dirname, '..'));

const common = { bundle: true, sourcemap: 'linked', logLevel: 'warning', outdir: 'dist' };
const node = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.dirname': '__dirname' },
};
const bundles = [
  { ...node, entryPoints: { extension: 'src/editor/extension.ts' } },
  { ...node, entryPoints: { worker: 'src/ide/worker.ts' } },
  {
    ...node,
    entryPoints: { faros: 'src/cli/start/start.ts' },
    supported: { 'dynamic-import': false },
  },
  inChunks({ ...node, entryPoints: { main: 'src/cli/main.ts' }, outdir: 'dist/chunks' }),
  { ...common, minify: true, entryPoints: { panel: 'src/webview/main.ts' } },
];

const wasm = {
  'tree-sitter.wasm': '@vscode/tree-sitter-wasm/wasm/tree-sitter.wasm',
  'tree-sitter-cpp.wasm': '@vscode/tree-sitter-wasm/wasm/tree-sitter-cpp.wasm',
  'tree-sitter-rust.wasm': '@vscode/tree-sitter-wasm/wasm/tree-sitter-rust.wasm',
  'demangle.wasm': 'gecko-profiler-demangle/index_bg.wasm',
};

mkdirSync('dist', { recursive: true });
for (const [name, from] of Object.entries(wasm)) {
  copyFileSync(path.join('node_modules', from), path.join('dist', name));
}

if (process.argv.includes('--watch')) {
  for (const bundle of bundles) await (await esbuild.context(bundle)).watch();
} else {
  const built = await Promise.all(
    bundles.map((each) => esbuild.build({ ...each, metafile: true })),
  );
  const inputs = built.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const copied = Object.values(wasm).map((file) => `node_modules/${file}`);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor([...inputs, ...copied]));
  chmodSync('dist/faros.cjs', 0o755);
}
