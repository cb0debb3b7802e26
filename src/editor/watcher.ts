// Tells the worker of remark files, profiles and configs that come, change and go.
import * as vscode from 'vscode';
import { remarkFileGlob } from '../remarks/names.js';
import type { Services } from './services.js';
import { onSettingChange, setting, settingPath } from './settings.js';

const gatherMs = 30;
const leastMsBetweenFocusScans = 5000;

export function activate({ model, runner, own, command }: Services): void {
  const timers = new Set<NodeJS.Timeout>();
  /** A listener that passes its paths on in batches. */
  const gathering = (tell: (paths: string[]) => Promise<void>): ((uri: vscode.Uri) => void) => {
    const paths = new Set<string>();
    return ({ fsPath }) => {
      if (paths.size === 0) {
        const timer = setTimeout(() => {
          timers.delete(timer);
          model.inBackground(tell([...paths]));
          paths.clear();
        }, gatherMs);
        timers.add(timer);
      }
      paths.add(fsPath);
    };
  };
  const note = gathering((paths) => model.core.filesChanged(paths));
  const noteNew = gathering((paths) => model.core.pathsCreated(paths));

  const watch = (base?: string): vscode.Disposable[] => {
    const within = (glob: string): vscode.GlobPattern =>
      base === undefined ? glob : new vscode.RelativePattern(vscode.Uri.file(base), glob);
    const files = [remarkFileGlob, '**/*.{yaml,yml,profile.json}'].map((glob) =>
      vscode.workspace.createFileSystemWatcher(within(glob), false, false, true),
    );
    // Making or deleting a folder may send one event, for the folder alone.
    const all = vscode.workspace.createFileSystemWatcher(within('**/*'), false, true, false);
    const listeners = files.flatMap((each) => [each.onDidCreate(note), each.onDidChange(note)]);
    return [...files, all, ...listeners, all.onDidCreate(noteNew), all.onDidDelete(note)];
  };
  const watchAll = (): vscode.Disposable =>
    vscode.Disposable.from(...watch(), ...setting('remarkFolders').map(settingPath).flatMap(watch));
  let watchers = watchAll();

  // Watchers obey files.watcherExclude, which often covers build/. So look again at likely moments.
  let lastScan = 0;
  const rescan = (): void => {
    lastScan = Date.now();
    model.inBackground(model.core.rescan());
  };
  own(
    { dispose: () => (timers.forEach(clearTimeout), void watchers.dispose()) },
    onSettingChange(['remarkFolders'], () => {
      watchers.dispose();
      watchers = watchAll();
    }),
    runner.onEvent(({ event }) => ['built', 'profiled'].includes(event.type) && rescan()),
    vscode.tasks.onDidEndTask(rescan),
    vscode.window.onDidEndTerminalShellExecution(rescan),
    vscode.window.onDidChangeWindowState(({ focused }) => {
      if (focused && Date.now() - lastScan > leastMsBetweenFocusScans) rescan();
    }),
  );
  command('refresh', async () => {
    await model.reload();
    await model.core.settled();
  });
  rescan();
}
