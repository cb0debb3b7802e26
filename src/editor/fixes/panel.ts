// The results of trying fixes, beside the source.
import path from 'node:path';
import * as vscode from 'vscode';
import { bytesOfPatch } from '../../fixes/patch.js';
import type { CandidateResult, Trial } from '../../fixes/trials/model.js';
import { LineMap } from '../../source/line-map.js';
import { partsOf, patchedBytes } from '../../source/patches.js';
import { UserError, messageOf } from '../../support/errors.js';
import { prosePlain } from '../../support/prose.js';
import { splitLines } from '../../support/text.js';
import { invocationFor, savedSource } from '../analyze/compiling.js';
import type { FixedLine } from '../assembly.js';
import { shownPath } from '../pickers.js';
import type { Services } from '../services.js';
import { plain } from '../ui.js';
import { loadPage } from '../webview-page.js';
import { copyFlags, remindOfFlags, showApplied, showSource } from './afterwards.js';
import { type Change, applyChanges } from './apply.js';

interface Shown {
  trial: Trial;
  uri: vscode.Uri;
  /** The source's lines at the time. */
  lines: string[];
}

/** What a button of the page sends. */
interface Press {
  action: string;
  index: number;
}

/** The option of `faros try` that has the program run. */
type Run = 'time' | 'verify';

const doing = { time: 'Measuring', verify: 'Checking' };

const databaseOf = ({ origin }: Trial): string | undefined =>
  'database' in origin ? origin.database : undefined;

export class TrialPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: Shown | undefined;
  private running: vscode.CancellationTokenSource | undefined;

  constructor(private readonly services: Services) {}

  /** A newer trial cancels the one before. */
  async try(
    document: vscode.TextDocument,
    line: number,
    database: string | undefined,
    run?: Run,
  ): Promise<void> {
    const { uri } = document;
    const lines = splitLines(document.getText());
    this.running?.cancel();
    const { token } = (this.running = new vscode.CancellationTokenSource());
    const words = ['try', `${uri.fsPath}:${line}`, ...(run ? [`--${run}`] : [])];
    const title = `${run ? doing[run] : 'Trying'} fixes for ${path.basename(uri.fsPath)}:${line}`;
    const trial = await this.services.runner.json<Trial>({
      title,
      token,
      ...invocationFor(uri.fsPath, words, database),
    });
    if (!trial) return;
    const isImproved = trial.candidates.some(({ outcome }) => outcome === 'works');
    if (trial.verdict !== 'applied' || isImproved) return this.show({ trial, uri, lines });
    const message = `There is nothing to fix. Compiled ${trial.compiled}, line ${trial.line} is ${trial.title}.`;
    void vscode.window.showInformationMessage(plain(message));
  }

  dispose(): void {
    this.running?.cancel();
    this.panel?.dispose();
  }

  private async show(shown: Shown): Promise<void> {
    // It brings the statistics library, which activation should not wait for.
    const { trialHtml } = await import('../../reports/trial/html.js');
    this.shown = shown;
    const panel = (this.panel ??= this.open());
    panel.title = `Fixes: ${path.basename(shown.uri.fsPath)}:${shown.trial.line}`;
    loadPage(panel.webview, {
      title: panel.title,
      sheets: ['media/fixes/trial.css'],
      script: 'media/fixes/trial.js',
      body: trialHtml(shown.trial, shownPath),
    });
    panel.reveal(undefined, true);
  }

  private open(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel('faros.fixes', 'Fixes', {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
    });
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.onDidReceiveMessage((press: Press) =>
      this.pressed(press).catch(
        (error: unknown) => void vscode.window.showErrorMessage(plain(messageOf(error))),
      ),
    );
    return panel;
  }

  private async pressed({ action, index }: Press): Promise<void> {
    const { shown } = this;
    const candidate = shown?.trial.candidates[index];
    if (action === 'config') await vscode.commands.executeCommand('faros.createConfig');
    else if (action === 'measure' && shown) await this.again(shown, 'time');
    else if (action === 'verify' && shown) await this.again(shown, 'verify');
    else if (action === 'apply' && shown && candidate) await this.apply(candidate, shown);
    else if (action === 'assembly' && shown && candidate) await showAssembly(candidate, shown);
    else if (action === 'copy' && candidate) await copyFlags(candidate.flags);
  }

  private async again(shown: Shown, run: Run): Promise<void> {
    const document = await savedSource(shown.uri);
    if (document) await this.try(document, lineNow(shown, document), databaseOf(shown.trial), run);
  }

  private async apply(candidate: CandidateResult, { trial, uri }: Shown): Promise<void> {
    const { title, promise, flags } = candidate;
    const description = `You promise: ${prosePlain(promise)}`;
    const applied = await applyChanges(changesOf(candidate), prosePlain(title), description);
    if (applied.length === 0) return;
    // What it says of the loop is no longer so.
    this.panel?.dispose();
    await showSource(uri);
    if (flags.length > 0) this.services.model.inBackground(remindOfFlags(flags));
    await showApplied(this.services, applied, [uri.fsPath], databaseOf(trial));
  }
}

function changesOf(candidate: CandidateResult): Change[] {
  return partsOf(bytesOfPatch(candidate)).map((part, index) => ({
    path: candidate.paths[index] ?? '',
    edit: (bytes) => {
      const after = patchedBytes(bytes, part);
      if (after) return after;
      throw new UserError('This code has changed since the fixes were tried. Try them again.');
    },
  }));
}

async function showAssembly(
  { title, patch, patchBase64, flags }: CandidateResult,
  shown: Shown,
): Promise<void> {
  const document = await savedSource(shown.uri);
  if (!document) return;
  const fix = { title, patch, patchBase64, flags, database: databaseOf(shown.trial) };
  const place: FixedLine = { path: shown.uri.fsPath, line: lineNow(shown, document), fix };
  await vscode.commands.executeCommand('faros.showAssembly', place);
}

function lineNow({ trial, lines }: Shown, document: vscode.TextDocument): number {
  const line = new LineMap(lines, splitLines(document.getText())).same(trial.line ?? 0);
  if (line === undefined)
    throw new UserError('The loop has changed since the fixes were tried. Try them again.');
  return line;
}
