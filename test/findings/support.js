import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Analysis } from '../../src/findings/analysis.js';
import { findBuilds } from '../../src/remarks/builds.js';
import { SourceResolver } from '../../src/remarks/paths.js';
import { folderWith, root } from '../support/cli.js';

export const noiseCase = (name) =>
  readFileSync(path.join(root, 'test/fixtures/noise', name), 'utf8');

/** Compiles one text with a real compiler, such as `gcc -fopenmp`, in a folder of its own. */
export async function analysisOf(name, text, command) {
  const cwd = folderWith({ [name]: text });
  const [compiler, ...flags] = command.split(' ');
  const usual = ['-O3', '-march=haswell', '-fsave-optimization-record', '-c'];
  execFileSync(compiler, [...usual, ...flags, name], { cwd, stdio: 'pipe' });
  const [build] = await findBuilds([cwd]);
  return Analysis.of(build, new SourceResolver({ roots: [cwd] }));
}

export async function findingsIn(name, text, command, scope) {
  return (await analysisOf(name, text, command)).findings(scope);
}

export const loopOn = (findings, line) =>
  findings.find((finding) => finding.topic === 'vectorization' && finding.line === line);
