import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { stencil } from '../support/sources.js';
import {
  closeEditors,
  diagnosticsOf,
  eventually,
  exitCodeOf,
  taskNamed,
  workspace,
} from './support.js';

const run = vscode.commands.executeCommand;
const main = 'int main(void) { return 0; }\n';
const twice = stencil + stencil.replace('stencil(', 'again(') + main;
const cc = 'clang-19 -O3 -g -march=haswell -fsave-optimization-record a.c -o a';
const program = (build) => ({ build_dir: '.', build, copy: ['a'], bin: 'a', run: './a' });

describe('tasks and the diff view, on a config', () => {
  let folder, config, source;
  const build = () => exitCodeOf(() => run('faros.build', { config, program: 'tasked' }));
  const lineAtCursor = (below = 0) => {
    const { document, selection } = vscode.window.activeTextEditor;
    assert.equal(document.uri.scheme, 'faros-diff');
    return [selection.active.line, document.lineAt(selection.active.line + below).text.trim()];
  };

  before(() => {
    folder = path.join(workspace(), 'tasked');
    [config, source] = [path.join(folder, 'any name.yaml'), path.join(folder, 'a.c')];
    mkdirSync(folder);
    writeFileSync(source, twice);
    const programs = {
      tasked: program({ seq: cc, omp: `${cc} -fopenmp` }),
      endless: program({ only: 'sleep 600 & echo $! > pid; wait' }),
    };
    writeFileSync(config, JSON.stringify(programs, undefined, 2));
  });
  after(async () => {
    await closeEditors();
    rmSync(folder, { recursive: true });
    rmSync(path.join(workspace(), '.vscode', 'tasks.json'), { force: true });
  });

  it('offers a task for each program and action, and builds with it', async () => {
    const task = await taskNamed('build tasked');
    assert.equal(task.definition.config, 'tasked/any name.yaml');
    await taskNamed('generate tasked');
    assert.equal(await exitCodeOf(() => vscode.tasks.executeTask(task)), 0);
    await eventually(() => {
      const found = diagnosticsOf(source).map(({ severity, range }) => [
        severity,
        range.start.line,
      ]);
      const { Warning } = vscode.DiagnosticSeverity;
      assert.deepEqual(found, [
        [Warning, 3],
        [Warning, 13],
      ]);
    });
  });

  it('runs a task from tasks.json, with its build and repetitions', async () => {
    const task = {
      label: 'mine',
      type: 'faros',
      program: 'tasked',
      build: 'seq',
      action: 'run',
      repetitions: 2,
    };
    mkdirSync(path.join(workspace(), '.vscode'), { recursive: true });
    writeFileSync(
      path.join(workspace(), '.vscode', 'tasks.json'),
      JSON.stringify({ version: '2.0.0', tasks: [task] }),
    );
    const mine = await taskNamed('mine');
    assert.equal(await exitCodeOf(() => vscode.tasks.executeTask(mine)), 0);
    const results = readFileSync(path.join(folder, 'results', 'results-tasked.yaml'), 'utf8');
    assert.equal(results.match(/^ *- /gm).length, 2);
  });

  it('opens the diff at the first regression, and steps round the others', async () => {
    await run('faros.compareBuilds', { config, program: 'tasked' });
    await eventually(() =>
      assert.deepEqual(lineAtCursor(1), [3, '┆ ✗ not vectorized: array bounds unknown']),
    );
    for (const [command, row] of [
      ['nextChange', 14],
      ['nextChange', 3],
      ['previousChange', 14],
    ]) {
      await run(`faros.${command}`);
      await eventually(() => assert.equal(lineAtCursor()[0], row));
    }
  });

  it('puts a compile error in Problems, and takes it out once it is mended', async () => {
    writeFileSync(source, `/* é */ int x = y;\n${twice}`);
    assert.equal(await build(), 1);
    await eventually(() => {
      const [{ message, range, severity }] = diagnosticsOf(source, 'compiler');
      assert.match(message, /undeclared identifier 'y'/);
      assert.deepEqual([range.start.line, range.start.character, severity], [0, 16, 0]);
    });
    writeFileSync(source, twice.replace('    for (int j', '#pragma omp simd\n    for (int j'));
    assert.equal(await build(), 0);
    await eventually(() => assert.deepEqual(diagnosticsOf(source, 'compiler'), []));
  });

  it('compares with the build before the edit', async () => {
    await vscode.window.showTextDocument(vscode.Uri.file(source));
    await eventually(() => assert.equal(diagnosticsOf(source).length, 1));
    await run('faros.compareWithPrevious');
    await eventually(() => assert.match(lineAtCursor(1)[1], /^┆ ✓ vectorized/));
    assert.equal(vscode.window.tabGroups.activeTabGroup.activeTab.label, 'a.c: previous omp ↔ omp');
  });

  it('ends the whole process tree when a task is ended', async () => {
    const execution = await vscode.tasks.executeTask(await taskNamed('build endless'));
    const pid = await eventually(
      () => /\d+/.exec(readFileSync(path.join(folder, 'pid'), 'utf8'))[0],
    );
    execution.terminate();
    const isAlive = () =>
      existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    await eventually(() => assert.ok(!isAlive()));
  });
});
