// Keeps the panel's page up to date, and does what the page asks.
import path from 'node:path';
import * as vscode from 'vscode';
import type { TimingPlace, TimingSource } from '../../ide/timings.js';
import { uniqueBy } from '../../support/collections.js';
import { messageOf } from '../../support/errors.js';
import { type Request, type Screen, isRequest } from '../../webview/protocol.js';
import { shownPath } from '../pickers.js';
import type { Services } from '../services.js';
import { plain, uriOf } from '../ui.js';
import { loadPage } from '../webview-page.js';
import { ChangedLoops } from './loops.js';
import { Runs, type RunScope } from './runs.js';
import { saveExport } from './save.js';

/** A stored place. It is not left with the page, which could then choose the config that Run runs. */
const placeKey = 'timings.v1';
/** Files are polled, since no watcher sees what another node of a cluster writes. */
const pollMs = 1000;
/** Drawing takes time from the program that is being timed. */
const gatherMs = 250;
const sheets = ['theme', 'page', 'controls', 'toolbar', 'charts', 'tables', 'lists'].map(
  (name) => `media/panel/${name}.css`,
);

export class TimingPanel implements vscode.Disposable {
  private place: TimingPlace | undefined;
  private configs: string[] | undefined;
  private readonly screen: Partial<Screen> = {};
  private stamp: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private updates = Promise.resolve();
  private isOpen = true;
  private readonly runs: Runs;
  private readonly loops: ChangedLoops;

  constructor(
    private readonly services: Services,
    private readonly view: vscode.WebviewPanel,
  ) {
    const { context, model } = services;
    const soon = (): void => void (this.timer ??= setTimeout(() => this.update(), gatherMs));
    const poll = setInterval(soon, pollMs);
    this.place = context.workspaceState.get(placeKey);
    this.runs = new Runs(services, soon);
    this.loops = new ChangedLoops(services, (loops) => this.post({ loops }));
    const owned = vscode.Disposable.from(
      this.runs,
      this.loops,
      model.onDidChangeConfigs(() => (this.configs = model.configs.map((each) => each.path))),
      view.onDidChangeViewState(() => this.update()),
      view.webview.onDidReceiveMessage((message: unknown) => {
        if (!isRequest(message)) return;
        this.handle(message).catch((error: unknown) =>
          vscode.window.showErrorMessage(plain(messageOf(error))),
        );
      }),
    );
    view.onDidDispose(() => {
      this.isOpen = false;
      clearInterval(poll);
      clearTimeout(this.timer);
      owned.dispose();
    });
    loadPage(view.webview, { title: 'Timings', sheets, script: 'dist/panel.js' });
  }

  /** Without a place, it shows all programs of the last source. */
  show(place: TimingPlace | undefined, preserveFocus: boolean): void {
    const isSame = !place || JSON.stringify(place.source) === JSON.stringify(this.place?.source);
    if (isSame) this.move({ program: place?.program });
    else this.go(place);
    this.view.reveal(undefined, preserveFocus);
  }

  dispose(): void {
    this.view.dispose();
  }

  private async handle(request: Request): Promise<unknown> {
    const { place, scope } = this;
    const program = this.screen.timings?.board?.detail?.name;
    switch (request.type) {
      case 'ready':
        await this.view.webview.postMessage(this.screen);
        return this.update();
      case 'source': {
        const source = this.sources().find((each) => labelOf(each) === request.text);
        return source && this.go({ source });
      }
      case 'overview':
        return this.move({ program: undefined });
      case 'program':
      case 'reference':
      case 'compared':
      case 'metric':
        return this.move({ [request.type]: request.text });
      case 'run':
      case 'buildAndRun':
      case 'profile':
        return scope && this.runs.start(scope, request.type);
      case 'cancel':
        return scope && this.runs.cancel(scope);
      case 'csv':
      case 'json': {
        const text = place && (await this.services.model.core.timingExport(place, request.type));
        return text && saveExport(program, request.type, text);
      }
      case 'svg':
        return saveExport(program, 'svg', request.text);
      case 'openSource':
      case 'openDiff':
      case 'openLoop':
        return this.loops[request.type](request.index);
      case 'openConfig':
        return scope && vscode.window.showTextDocument(uriOf(scope.config));
      case 'terminal':
        return vscode.commands.executeCommand('workbench.action.terminal.focus');
      case 'createConfig':
      case 'openExample':
      case 'openLitResults':
        return vscode.commands.executeCommand(`faros.${request.type}`);
    }
  }

  private get scope(): RunScope | undefined {
    const source = this.place?.source;
    const program = this.screen.timings?.board?.detail?.name;
    return source && 'config' in source ? { config: source.config, program } : undefined;
  }

  private sources(): TimingSource[] {
    const configs = (this.configs ?? []).map((config) => ({ config }));
    return uniqueBy([...configs, ...(this.place ? [this.place.source] : [])], labelOf);
  }

  private move(change: Partial<TimingPlace>): void {
    if (this.place) this.go({ ...this.place, ...change });
  }

  private go(place: TimingPlace): void {
    this.place = place;
    this.services.model.inBackground(this.services.context.workspaceState.update(placeKey, place));
    this.update();
  }

  /** One at a time, so that an older answer never replaces a newer one. */
  private update(): void {
    clearTimeout(this.timer);
    const update = this.updates.then(() => this.refresh());
    this.services.model.inBackground(update);
    this.updates = update.catch(() => undefined).then(() => (this.timer = undefined));
  }

  private async refresh(): Promise<void> {
    if (!this.isOpen || !this.view.visible) return;
    const { core } = this.services.model;
    this.configs ??= (await core.configs()).map((each) => each.path);
    const [first] = this.sources();
    const place = (this.place ??= first && { source: first });
    const frame = {
      sources: this.sources().map(labelOf),
      source: place && labelOf(place.source),
      isLit: place !== undefined && 'lit' in place.source,
      isTrusted: vscode.workspace.isTrusted,
    };
    const stamp = JSON.stringify([frame, place, place && (await core.timingStamp(place))]);
    if (stamp !== this.stamp) {
      const board = place && (await core.timingBoard(place));
      if (place !== this.place) return;
      this.stamp = stamp;
      // The loops go first, so that those of the last program never stand under this one's samples.
      await this.loops.follow(this.scope?.config, board?.detail);
      this.post({ timings: { ...frame, board } });
    }
    const activity = this.runs.activityOf(this.scope);
    if (JSON.stringify(activity) !== JSON.stringify(this.screen.activity)) this.post({ activity });
  }

  private post(part: Partial<Screen>): void {
    Object.assign(this.screen, part);
    if (this.isOpen) void this.view.webview.postMessage(part);
  }
}

function labelOf(source: TimingSource): string {
  if ('config' in source) return shownPath(source.config);
  return source.lit.map((file) => path.basename(file)).join(', ');
}
