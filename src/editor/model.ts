// The editor's side of the worker: what is loaded, what the user selected, and when that changes.
import { Worker } from 'node:worker_threads';
import { type BirpcReturn, createBirpc } from 'birpc';
import * as vscode from 'vscode';
import type { ConfigInfo, Events, Selection, Setup, Shown } from '../ide/protocol.js';
import type { Requests } from '../ide/worker.js';
import { workerLimits } from '../process/electron.js';
import { describeProblem } from '../remarks/model.js';
import { assetPath } from '../support/assets.js';
import { onSettingChange, setting, settingPath, workspaceFolders } from './settings.js';
import { activePath, setContext } from './ui.js';

/** A stored selection. */
const selectionKey = 'selection.v1';

export class Model implements vscode.Disposable {
  readonly core: BirpcReturn<Requests, Events>;
  configs: ConfigInfo[] = [];
  selection: Selection;
  /** The build of the active source, or else of the workspace. */
  shown: Shown | undefined;
  progress = { remaining: 0, total: 0 };

  private readonly findingsChanged = new vscode.EventEmitter<void>();
  private readonly shownChanged = new vscode.EventEmitter<void>();
  private readonly configsChanged = new vscode.EventEmitter<void>();
  /** Often while files load: for what shows a single source. */
  readonly onDidChangeFindings = this.findingsChanged.event;
  /** Once loading is done, and when another build is shown: for what shows a whole build. */
  readonly onDidChangeShown = this.shownChanged.event;
  readonly onDidChangeConfigs = this.configsChanged.event;

  private readonly worker: Worker;
  private readonly disposables: vscode.Disposable[];
  private wantsSystem = false;
  private lastSource: string | undefined;
  private asked = 0;
  private isShownOutdated = false;

  constructor(
    private readonly state: vscode.Memento,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.worker = new Worker(assetPath('dist/worker.cjs'), {
      workerData: this.setup(),
      resourceLimits: workerLimits(),
    });
    this.core = createBirpc<Requests, Events>(this.events(), {
      post: (message) => this.worker.postMessage(message),
      on: (listener) => this.worker.on('message', listener),
      timeout: -1,
    });
    this.worker.on('error', (error) => void this.crashed(error));
    this.selection = state.get<Selection>(selectionKey, {});
    this.inBackground(this.core.select(this.selection));
    const configure = (): void => this.inBackground(this.reload());
    this.disposables = [
      onSettingChange(
        ['configs', 'remarkFolders', 'pathMap', 'exclude', 'explainWithModel'],
        configure,
      ),
      vscode.workspace.onDidChangeWorkspaceFolders(configure),
      vscode.window.onDidChangeActiveTextEditor(() => activePath() && this.updateShown(false)),
    ];
  }

  /** Shows a build, and with `baseline`, holds it against that one. */
  async select(selection: Selection): Promise<void> {
    this.selection = selection;
    await this.core.select(selection);
    this.changed();
    await this.state.update(selectionKey, selection);
  }

  /** See `Core.amend`. */
  async amend(id: string, sources: string[], saved?: string): Promise<void> {
    await this.core.amend(id, sources, saved);
    this.changed();
  }

  /** Remarks on system headers are read only once someone asks for them. */
  async includeSystemHeaders(): Promise<void> {
    if (this.wantsSystem) return;
    this.wantsSystem = true;
    await this.reload();
  }

  /** Reads everything afresh. */
  reload(): Promise<void> {
    return this.core.configure(this.setup());
  }

  /** For work that no one waits for. Its failure goes to the log. */
  inBackground(work: PromiseLike<unknown>): void {
    work.then(undefined, (error: unknown) => this.core.$closed || this.log.error(String(error)));
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
    this.core.$close();
    void this.worker.terminate();
  }

  private setup(): Setup {
    const folders = [...workspaceFolders(), ...setting('remarkFolders').map(settingPath)];
    const pathMap = Object.entries(setting('pathMap')).map(
      ([from, to]) => [from, settingPath(to)] as const,
    );
    return {
      folders,
      configs: setting('configs').map(settingPath),
      pathMap: Object.fromEntries(pathMap),
      exclude: setting('exclude'),
      system: this.wantsSystem,
      canExplain: setting('explainWithModel'),
    };
  }

  private events(): Events {
    return {
      changed: (progress) => {
        this.progress = progress;
        this.changed();
      },
      configsChanged: (configs) => {
        this.configs = configs;
        setContext('hasConfig', configs.length > 0);
        this.configsChanged.fire();
        this.changed();
      },
      problems: (problems) =>
        problems.forEach((problem) => this.log.warn(describeProblem(problem))),
    };
  }

  private changed(): void {
    this.findingsChanged.fire();
    if (this.progress.remaining === 0) this.updateShown(true);
  }

  private updateShown(hasChanged: boolean): void {
    this.lastSource = activePath() ?? this.lastSource;
    this.isShownOutdated ||= hasChanged;
    if (this.progress.remaining > 0) return;
    const turn = ++this.asked;
    const update = (shown: Shown | undefined): void => {
      const isSame = JSON.stringify(shown) === JSON.stringify(this.shown);
      if (turn !== this.asked || (isSame && !this.isShownOutdated)) return;
      [this.shown, this.isShownOutdated] = [shown, false];
      setContext('hasRemarks', shown !== undefined);
      this.shownChanged.fire();
    };
    this.inBackground(this.core.shown(this.lastSource).then(update));
  }

  private async crashed(error: Error): Promise<void> {
    this.log.error(error);
    this.core.$close(error);
    const message = `FAROS stopped reading remarks: ${error.message}. If memory ran out, leave out sources with the setting faros.exclude.`;
    if (await vscode.window.showErrorMessage(message, 'Reload Window')) {
      await vscode.commands.executeCommand('workbench.action.reloadWindow');
    }
  }
}
