// The released command, built from the project's own history, as a peer.
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { npm, run } from '../lib/process.js';

const commit = 'd11b5d8';

/** Builds it in `folder` unless it is there, and gives the path of its script. */
export function releasedCommand(folder) {
  const checkout = path.join(folder, `released-${commit}`);
  const script = path.join(checkout, 'dist', 'faros.cjs');
  if (existsSync(script)) return script;
  const archive = path.join(checkout, 'source.tar');
  mkdirSync(checkout, { recursive: true });
  run('git', ['archive', '-o', archive, commit]);
  run('tar', ['-xf', archive], { cwd: checkout });
  npm(['ci', '--prefix', checkout, '--include=dev', '--ignore-scripts'], { quiet: true });
  run(process.execPath, [path.join('scripts', 'build.js')], { cwd: checkout });
  return script;
}
