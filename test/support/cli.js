import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const root = path.join(import.meta.dirname, '..', '..');
export const farosPath = path.join(root, 'dist', 'faros.cjs');

/** Runs the built command, and gives `{ status, stdout, stderr }`. */
export function faros(args, options = {}) {
  return spawnSync(process.execPath, [farosPath, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
}

/** Runs the built command with `--format json`, and gives what it printed. */
export function farosJson(args, options) {
  const { stdout, stderr } = faros([...args, '--format', 'json'], options);
  if (!stdout) throw new Error(`faros ${args.join(' ')} printed nothing: ${stderr}`);
  return JSON.parse(stdout);
}

const scratch = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'faros-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with the given files, `{ 'src/a.c': text }`. It goes when the tests end. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(path.join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** The output without the one warning that depends on the machine's load, which other tests add to. */
export const whateverTheLoad = (stderr) => stderr.replace(/^warning: .* of CPU time\. .*\n/gm, '');
