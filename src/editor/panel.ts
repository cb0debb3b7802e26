// The timing panel: one for the window, which its commands point at a config or at lit's results.
import * as vscode from 'vscode';
import type { TimingPlace } from '../ide/timings.js';
import { realPath } from '../support/walk.js';
import { pickLitResults } from './panel/lit.js';
import { TimingPanel } from './panel/timing-panel.js';
import type { ProgramRef } from './pickers.js';
import type { Services } from './services.js';

const viewType = 'faros.timings';

export function activate(services: Services): void {
  const { command, own } = services;
  let current: TimingPanel | undefined;
  const adopt = (view: vscode.WebviewPanel): TimingPanel => {
    current?.dispose();
    const panel = new TimingPanel(services, view);
    view.onDidDispose(() => current === panel && (current = undefined));
    return (current = panel);
  };
  const show = (place: TimingPlace | undefined, preserveFocus: boolean): void => {
    const where = { viewColumn: vscode.ViewColumn.Active, preserveFocus };
    const options = { retainContextWhenHidden: true, enableFindWidget: true };
    const panel =
      current ?? adopt(vscode.window.createWebviewPanel(viewType, 'Timings', where, options));
    panel.show(place, preserveFocus);
  };

  command('showTimings', (given?: Partial<ProgramRef>) => {
    if (typeof given?.config !== 'string') return show(undefined, false);
    // A task has just started, and its terminal may have the keyboard.
    show({ source: { config: realPath(given.config) }, program: given.program }, true);
  });
  command('openLitResults', async (_?: unknown, selected?: vscode.Uri[]) => {
    const lit = Array.isArray(selected)
      ? selected.map(({ fsPath }) => fsPath)
      : await pickLitResults();
    if (lit) show({ source: { lit } }, false);
  });
  own(
    vscode.window.registerWebviewPanelSerializer(viewType, {
      deserializeWebviewPanel: (view) => Promise.resolve(void adopt(view)),
    }),
  );
}
