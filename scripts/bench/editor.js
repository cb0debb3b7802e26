// The extension in real VS Code, on 1,000 remark files of 500 MB together.
import * as fs from 'node:fs';
import path from 'node:path';
import { median } from 'simple-statistics';
import { runInExtensionHost } from '../../test/support/editor/extension-host.js';
import { root, SetupError } from '../lib/process.js';
import { loops, prepareInput } from './reader/input.js';

const FILES = 1000;

/** Compiling a thousand units would take an hour, so the reader's input is cut between records. */
function cut(file, folder, pieces) {
  if (fs.existsSync(path.join(folder, `part${pieces - 1}.opt.yaml`))) return;
  fs.mkdirSync(folder, { recursive: true });
  const bytes = fs.readFileSync(file);
  for (let piece = 0, start = 0; piece < pieces; piece++) {
    const next = bytes.indexOf('\n--- !', Math.floor((bytes.length * (piece + 1)) / pieces));
    const end = next < 0 ? bytes.length : next + 1;
    fs.writeFileSync(path.join(folder, `part${piece}.opt.yaml`), bytes.subarray(start, end));
    start = end;
  }
}

export async function run(folder) {
  const remarks = path.join(folder, 'thousand');
  cut(prepareInput(folder).large, remarks, FILES - 1);
  // With remarks in the workspace, or a source known as C++, VS Code would activate it unmeasured.
  const workspace = path.join(folder, 'workspace');
  fs.mkdirSync(path.join(workspace, '.vscode'), { recursive: true });
  const settings = JSON.stringify({
    'faros.remarkFolders': [remarks],
    'files.associations': { '*.cpp': 'plaintext' },
  });
  fs.writeFileSync(path.join(workspace, '.vscode', 'settings.json'), settings);
  fs.writeFileSync(path.join(workspace, 'zone.cpp'), loops(0));

  fs.mkdirSync(path.join(root, '.cache'), { recursive: true });
  const scratch = fs.mkdtempSync(path.join(root, '.cache', 'bench-editor-'));
  const [result, figures] = [path.join(scratch, 'result.json'), path.join(folder, 'editor.json')];
  fs.rmSync(figures, { force: true });
  const probe = path.join(import.meta.dirname, 'editor', 'probe.js');
  await runInExtensionHost([probe], { scratch, result, workspace }).finally(() =>
    fs.rmSync(scratch, { recursive: true }),
  );
  if (!fs.existsSync(figures)) throw new SetupError('The editor could not be measured.');
  const { activation, firstFindings, loaded, blocked, recompiles, hovers } = JSON.parse(
    fs.readFileSync(figures, 'utf8'),
  );
  const row = (measure, ms, most, more = '') => ({
    measure,
    ours: `${ms.toFixed(0)} ms${more}`,
    target: `under ${most} ms`,
    met: ms < most,
  });
  const ofMany = (measure, times, most) =>
    row(
      `${measure}, median of ${times.length}`,
      median(times),
      most,
      ` (worst ${Math.max(...times).toFixed(0)} ms)`,
    );
  const all = ` (all files: ${(loaded / 1000).toFixed(1)} s)`;
  return [
    row('Editor: activation, with loading the code', activation, 100),
    row("Editor: the open file's squiggles, from activation", firstFindings, 1000, all),
    row('Editor: the longest pause of the extension host meanwhile', blocked, 50),
    ofMany('Editor: from a recompile to its squiggles', recompiles, 150),
    ofMany('Editor: a hover', hovers, 20),
  ];
}
