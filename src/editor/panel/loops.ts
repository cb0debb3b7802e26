// The loops that changed between the two builds that the panel compares, and their times.
import type * as vscode from 'vscode';
import type { ListedChange, Target } from '../../ide/protocol.js';
import { messageOf } from '../../support/errors.js';
import type { Detail } from '../../timing/panel-data.js';
import type { Loops } from '../../webview/protocol.js';
import type { Services } from '../services.js';
import { openTarget } from '../ui.js';

export class ChangedLoops implements vscode.Disposable {
  private key: string | undefined;
  private turn = 0;
  private ids: [string, string] | undefined;
  private changes: ListedChange[] = [];
  private timed: (Target | undefined)[] = [];
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly services: Services,
    private readonly show: (loops: Loops | null) => void,
  ) {
    const { model } = services;
    this.listener = model.onDidChangeShown(() => {
      const { ids } = this;
      if (ids) void this.list(() => Promise.resolve(ids));
    });
  }

  /** Returns before the list is there: reading remarks may take long, and samples should not wait. */
  async follow(config: string | undefined, detail: Detail | undefined): Promise<void> {
    const { core } = this.services.model;
    const names = [detail?.reference ?? detail?.buildNames[0], detail?.compared];
    const files =
      config !== undefined && detail?.compared !== undefined
        ? await Promise.all(names.map((name = '') => core.remarkFileOf(config, detail.name, name)))
        : [];
    const key = JSON.stringify([names, files]);
    if (key === this.key) return;
    [this.key, this.ids, this.changes, this.timed] = [key, undefined, [], []];
    this.turn++;
    const [before, after] = files;
    if (before && after) {
      this.show({ changes: [], obstacle: 'Reading the remarks…' });
      void this.list(async () => [
        await core.openBuild(before.path, true),
        await core.openBuild(after.path, true),
      ]);
      return;
    }
    const lacking = names.filter((_, index) => !files[index]).join(' or ');
    const obstacle = `There are no remarks of ${lacking}. Build with -fsave-optimization-record to see which loops changed.`;
    this.show(files.length > 0 ? { changes: [], obstacle } : null);
  }

  async openSource(index: number): Promise<void> {
    const target = this.changes[index]?.target;
    if (target) await openTarget(target);
  }

  async openLoop(index: number): Promise<void> {
    const target = this.timed[index];
    if (target) await openTarget(target);
  }

  async openDiff(index: number): Promise<void> {
    const change = this.changes[index];
    if (change && this.ids) await this.services.diffView.show(...this.ids, change);
  }

  dispose(): void {
    this.turn++;
    this.listener.dispose();
  }

  private async list(open: () => Promise<[string, string]>): Promise<void> {
    const turn = ++this.turn;
    try {
      const ids = await open();
      const { core } = this.services.model;
      const { changes, obstacle, sameness } = await core.changes(...ids);
      const { view, faults, targets } = await core.slowdown(...ids);
      if (turn !== this.turn) return;
      [this.ids, this.changes, this.timed] = [ids, changes, targets];
      this.show({
        obstacle,
        sameness,
        ...(view ? { slowdown: view } : { profileNote: profileNoteOf(faults) }),
        changes: changes.map(({ change, title, where, target }) => ({
          change,
          title,
          where,
          hasSource: target !== undefined,
        })),
      });
    } catch (error) {
      if (turn === this.turn) this.show({ changes: [], obstacle: messageOf(error) });
    }
  }
}

function profileNoteOf(faults: string[]): Loops['profileNote'] {
  const isFault = faults.length > 0;
  const offer = 'A profile of both builds shows which loops make the difference.';
  return { text: isFault ? faults.join(' ') : offer, isFault };
}
