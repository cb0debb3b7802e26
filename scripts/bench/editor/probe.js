// Runs in the extension host, and writes its figures beside the workspace.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { diagnosticsOf, hoverAt, workspace } from '../../../test/editor/support.js';

const source = path.join(workspace(), 'zone.cpp');
const object = path.join(workspace(), '..', 'thousand', 'zone.o');
const compile = () =>
  promisify(execFile)('clang++-22', [
    '-O3',
    '-fsave-optimization-record',
    '-c',
    source,
    '-o',
    object,
  ]);

/** The time at which the source has more than `count` squiggles. */
const moreSquigglesThan = (count) =>
  new Promise((resolve) => {
    const listener = vscode.languages.onDidChangeDiagnostics(() => {
      if (diagnosticsOf(source).length <= count) return;
      listener.dispose();
      resolve(performance.now());
    });
  });

async function timeRecompile(turn) {
  const loop = `for (int i = 1; i < n; i++) a[i] *= a[i - 1];`;
  appendFileSync(source, `void more${turn}(double *a, int n) { ${loop} }\n`);
  await sleep(1500);
  const shown = moreSquigglesThan(diagnosticsOf(source).length);
  await compile();
  const compiled = performance.now();
  return (await shown) - compiled;
}

async function timeHover({ range: { start } }) {
  const asked = performance.now();
  assert.match(await hoverAt(source, start.line, start.character), /Cause:|Compiler:/);
  return performance.now() - asked;
}

it('measures the editor', async () => {
  await compile();
  await vscode.window.showTextDocument(vscode.Uri.file(source));
  // VS Code's own start-up is not ours to measure.
  await sleep(8000);
  const extension = vscode.extensions.getExtension('faros.faros');
  assert.equal(extension.isActive, false);
  const shown = moreSquigglesThan(0);
  const start = performance.now();
  await extension.activate();
  const activation = performance.now() - start;
  const pauses = monitorEventLoopDelay({ resolution: 1 });
  pauses.enable();
  const firstFindings = (await shown) - start;
  // This command waits until every file is read.
  await vscode.commands.executeCommand('faros.selectBuild', path.dirname(object));
  const loaded = performance.now() - start;
  await sleep(8000);
  const recompiles = [];
  for (let turn = 0; turn < 5; turn++) recompiles.push(await timeRecompile(turn));
  await sleep(3000);
  const hovers = [];
  const missed = diagnosticsOf(source).filter(({ code }) => code === 'vectorization');
  for (const diagnostic of missed.slice(0, 20)) hovers.push(await timeHover(diagnostic));
  const figures = {
    activation,
    firstFindings,
    loaded,
    blocked: pauses.max / 1e6,
    recompiles,
    hovers,
  };
  writeFileSync(path.join(workspace(), '..', 'editor.json'), JSON.stringify(figures));
});
