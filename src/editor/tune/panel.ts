// The result of tuning, beside the source.
import path from 'node:path';
import * as vscode from 'vscode';
import type { LoopPlace, TunedProgram, Tuning } from '../../fixes/tuning/model.js';
import type { Permission } from '../../reports/tuning/sentences.js';
import { LineMap } from '../../source/line-map.js';
import { unique } from '../../support/collections.js';
import { messageOf } from '../../support/errors.js';
import { splitLines } from '../../support/text.js';
import { copyFlags, showSource } from '../fixes/afterwards.js';
import { shownPath } from '../pickers.js';
import type { Services } from '../services.js';
import { plain, uriOf } from '../ui.js';
import { loadPage } from '../webview-page.js';
import { applyTicked } from './apply.js';
import { takesFlags } from './flags.js';
import type { TuneRequest } from './request.js';

/** What a button or link of the page sends. */
interface Press {
  action: string;
  program: number;
  index: number;
  /** Indices of the kept fixes. */
  ticked: number[];
  addsFlags: boolean;
  addsExpectations: boolean;
}

// It brings the statistics library, which activation should not wait for.
const page = (): Promise<typeof import('../../reports/tuning/html.js')> =>
  import('../../reports/tuning/html.js');

/** A result took minutes, so each has a tab of its own, and no later one replaces it. */
export async function showTuning(
  services: Services,
  tuning: Tuning,
  request: TuneRequest,
): Promise<void> {
  const { tuningPanelHtml } = await page();
  const { config } = request;
  const configs = await Promise.all(
    tuning.programs.map(async (program) =>
      (await takesFlags(config, program)) ? path.basename(config) : undefined,
    ),
  );
  const title = `Tuned: ${unique(tuning.programs.map(({ name }) => name)).join(', ')}`;
  const panel = vscode.window.createWebviewPanel(
    'faros.tuning',
    title,
    { viewColumn: vscode.ViewColumn.Two, preserveFocus: true },
    { retainContextWhenHidden: true, enableFindWidget: true },
  );
  services.own(panel);
  loadPage(panel.webview, {
    title,
    sheets: ['media/report/theme.css', 'media/report/tuning.css', 'media/tuning/panel.css'],
    script: 'media/tuning/panel.js',
    body: tuningPanelHtml(tuning, shownPath, { configs }),
  });

  /** The text that was tuned, of each source that was edited from here. */
  const tunedTexts = new Map<string, string>();
  const open = async ({ path: file, line }: LoopPlace): Promise<void> => {
    const document = await vscode.workspace.openTextDocument(uriOf(file));
    const now = document.getText();
    const then = tunedTexts.get(document.uri.fsPath) ?? now;
    const map = new LineMap(splitLines(then), splitLines(now));
    await showSource(document.uri, map.same(line) ?? map.edit(line).after[0] ?? line);
  };
  const pressed = async (press: Press, program: TunedProgram): Promise<void> => {
    const { action, index, ticked, addsFlags, addsExpectations } = press;
    const { permissionsOf, placesIn } = await page();
    const [permission, place] = [permissionsOf(program)[index], placesIn(program)[index]];
    if (action === 'copy') await copyFlags(program.flags);
    else if (action === 'open' && place) await open(place);
    else if (action === 'allow' && permission) await allow(permission, program, request);
    else if (action === 'apply') {
      const fixes = program.kept.filter((_, each) => ticked.includes(each));
      const choice = { config, program, fixes, addsFlags, addsExpectations };
      const done = await applyTicked(services, choice);
      if (!done) return;
      for (const { document, before } of done.applied) tunedTexts.set(document.uri.fsPath, before);
      await panel.webview.postMessage({ program: press.program, status: done.status });
    }
  };
  panel.webview.onDidReceiveMessage(async (press: Press) => {
    const program = tuning.programs[press.program];
    try {
      if (program) await pressed(press, program);
    } catch (error) {
      void vscode.window.showErrorMessage(plain(messageOf(error)));
    }
  });
}

async function allow(
  permission: Permission,
  { name, build }: TunedProgram,
  request: TuneRequest,
): Promise<void> {
  const again = { ...request, program: name, build };
  again.allow = unique([...(request.allow ?? []), ...permission.names]);
  const output = 'output' in permission ? permission.output : undefined;
  const least = output?.leastTolerance ?? output?.relativeError;
  if (least !== undefined) {
    const typed = await vscode.window.showInputBox({
      prompt: `This changes printed numbers, and needs a tolerance of at least ${least.toExponential(1)}. A number may then move by that part of its size, or by that amount if it is below 1.`,
      value: (2 * least).toExponential(0),
      validateInput: (text) => (Number(text) > 0 ? undefined : 'Expected a number, such as 1e-6.'),
    });
    if (typed === undefined) return;
    again.tolerance = Number(typed);
  }
  await vscode.commands.executeCommand('faros.tune', again);
}
