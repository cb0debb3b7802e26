// Choosing what to compare, and moving about in the diff view.
import * as vscode from 'vscode';
import type { BuildInfo } from '../../ide/protocol.js';
import { type RemarkKind, remarkKinds } from '../../remarks/model.js';
import { UserError } from '../../support/errors.js';
import { realPath } from '../../support/walk.js';
import { changesVerdict } from '../../timing/sameness.js';
import { isProgramRef, pickBuild } from '../pickers.js';
import type { Services } from '../services.js';
import { type SourceLine, isSourceLine, activePath, openTarget, plain } from '../ui.js';

export function activate(services: Services): void {
  const { model, diffView, command } = services;
  const compare = async (before: string, after: string): Promise<void> => {
    await diffView.show(before, after);
    await model.select({ shown: after, baseline: before });
  };

  command('compareBuilds', async (given?: unknown) => {
    await model.core.settled();
    if (isSourceLine(given)) return showPlace(services, given);
    const pair = await pickPair(await candidatesFor(services, given));
    if (pair) await compare(...pair);
  });

  command('compareWithPrevious', async () => {
    await model.core.settled();
    const id = (await model.core.shown(activePath()))?.build.id;
    const previous = id === undefined ? undefined : await model.core.previousOf(id);
    if (id === undefined || previous === undefined) {
      throw new UserError('There is no previous build yet. Edit, build again, and then compare.');
    }
    await compare(previous, id);
  });

  command('compareSelected', async (_?: vscode.Uri, selected: vscode.Uri[] = []) => {
    const [first, second] = selected;
    if (!first || !second)
      throw new UserError('Select two remark files or folders in the explorer.');
    await compare(
      await model.core.openBuild(first.fsPath, true),
      await model.core.openBuild(second.fsPath, true),
    );
  });

  command('nextChange', () => step(services, 1));
  command('previousChange', () => step(services, -1));
  command('showRawRemarks', () => diffView.setOptions({ raw: true }));
  command('showFindings', () => diffView.setOptions({ raw: false }));
  command('filterDiff', () => filterDiff(services));
  command('goToSource', async () => {
    const { request, line } = await diffView.cursor();
    const target =
      (await model.core.targetOf(request[request.side], request.source, line)) ??
      (await model.core.targetOf(request.after, request.source, line));
    if (!target) throw new UserError('This source was not found. Use "FAROS: Locate Source…".');
    await openTarget(target);
  });
}

/** From a hover: the change at that line. */
async function showPlace({ model, diffView }: Services, { path, line }: SourceLine): Promise<void> {
  const pair = (await model.core.shown(path))?.pair;
  if (!pair) return;
  const source = realPath(path);
  const { changes } = await model.core.changes(...pair);
  const change = changes.find((each) => each.source === source && each.target?.line === line - 1);
  await diffView.show(...pair, change ?? { source, line });
}

/** The builds of the given program, or else of the one that is shown. */
async function candidatesFor({ model }: Services, given: unknown): Promise<BuildInfo[]> {
  const builds = await model.core.builds();
  if (isProgramRef(given)) {
    const config = (await model.core.configs()).find(({ path }) => path === realPath(given.config));
    const ids = Object.values(config?.built[given.program]?.ids ?? {});
    return builds.filter(({ id }) => ids.includes(id));
  }
  const shown = await model.core.shown(activePath());
  const family = builds.filter(({ program }) => program === shown?.build.program);
  // The reference goes on the left.
  const isReference = ({ id }: BuildInfo): number => Number(id === shown?.pair?.[0]);
  return (family.length > 1 ? family : builds).sort((a, b) => isReference(b) - isReference(a));
}

async function pickPair(builds: BuildInfo[]): Promise<[string, string] | undefined> {
  const [first, second] = builds;
  if (!first || !second) {
    throw new UserError(
      `A comparison needs two builds, and ${first ? `only ${first.label} has` : 'none has'} remarks. Run "FAROS: Build", or "FAROS: Compare With and Without OpenMP".`,
    );
  }
  if (builds.length === 2) return [first.id, second.id];
  const before = await pickBuild(builds, 'The reference, on the left');
  if (before === undefined) return undefined;
  const after = await pickBuild(
    builds.filter(({ id }) => id !== before),
    'The build to compare with it, on the right',
  );
  return after === undefined ? undefined : [before, after];
}

/** Moves through the changes in their rank, regressions first, from file to file. */
async function step({ model, diffView }: Services, by: 1 | -1): Promise<void> {
  const { request, line } = await diffView.cursor();
  const { changes, sameness } = await model.core.changes(request.before, request.after);
  const stops = changes.filter(
    (a, i) => changes.findIndex((b) => b.source === a.source && b.line === a.line) === i,
  );
  const here = stops.findIndex(
    (change) => change.source === request.source && change.line === line,
  );
  const next = stops.at(here === -1 ? Math.min(0, by) : (here + by) % stops.length);
  if (next) await diffView.show(request.before, request.after, next);
  else void vscode.window.showInformationMessage(plain(changesVerdict(0, sameness)));
}

async function filterDiff({ model, diffView }: Services): Promise<void> {
  const { request } = await diffView.cursor();
  const heading = (label: string): vscode.QuickPickItem => ({
    label,
    kind: vscode.QuickPickItemKind.Separator,
  });
  const rows = (names: readonly string[], chosen: string[] = []): vscode.QuickPickItem[] =>
    names.map((name) => ({ label: plain(name), picked: chosen.includes(name) }));
  const [kinds, passes] = [
    rows(remarkKinds, request.filter.kind),
    rows(await model.core.passes(request), request.filter.pass),
  ];
  const picked = await vscode.window.showQuickPick(
    [heading('Kind'), ...kinds, heading('Pass'), ...passes],
    {
      canPickMany: true,
      placeHolder: 'Show only these. With none, each loop’s verdict and what changed',
    },
  );
  if (!picked) return;
  const among = (items: vscode.QuickPickItem[]): string[] =>
    picked.filter((item) => items.includes(item)).map(({ label }) => label);
  const [kind, pass] = [among(kinds) as RemarkKind[], among(passes)];
  diffView.setOptions({
    filter: { ...(kind.length > 0 && { kind }), ...(pass.length > 0 && { pass }) },
  });
}
