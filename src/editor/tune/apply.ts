// Applies the fixes that are ticked on the page of a tuned program.
import path from 'node:path';
import * as vscode from 'vscode';
import { databaseBeside } from '../../harness/lookup/databases.js';
import type { KeptFix, LoopPlace, TunedProgram } from '../../fixes/tuning/model.js';
import { editsBetween } from '../../ide/edits.js';
import { unique } from '../../support/collections.js';
import { UserError } from '../../support/errors.js';
import { prosePlain } from '../../support/prose.js';
import { plural } from '../../support/text.js';
import { remindOfFlags, showApplied, showSource } from '../fixes/afterwards.js';
import { type Applied, type Change, applyChanges } from '../fixes/apply.js';
import type { Services } from '../services.js';
import { uriOf } from '../ui.js';
import { addingFlags } from './flags.js';

export interface Ticked {
  config: string;
  program: TunedProgram;
  fixes: KeptFix[];
  /** The flags that these fixes need go into the config, with those of fixes that edit nothing. */
  addsFlags: boolean;
  addsExpectations: boolean;
}

/** Gives the changed sources and what to tell the user, or nothing if the user declined. */
export async function applyTicked(
  services: Services,
  ticked: Ticked,
): Promise<{ applied: Applied[]; status: string } | undefined> {
  const { model } = services;
  const { config, program, fixes, addsExpectations } = ticked;
  const paths = unique(fixes.flatMap(({ edits }) => edits.map((edit) => edit.path)));
  const expected: LoopPlace[] = [];
  const changeOf = (file: string): Change => ({
    path: file,
    edit: async (bytes) => {
      const request = { path: file, bytes, hash: program.sources[file], fixes, addsExpectations };
      const tuned = await model.core.tunedSource(request);
      if (!tuned)
        throw new UserError(
          `${path.basename(file)} has changed since it was tuned. Undo that, or tune again.`,
        );
      expected.push(...tuned.expected);
      return Buffer.from(tuned.bytes);
    },
  });
  const chosen = [...fixes, ...program.kept.filter((fix) => fix.edits.length === 0)];
  const flags = unique(chosen.flatMap((fix) => fix.flags));
  const addsFlags = ticked.addsFlags && flags.length > 0;
  const edits = plural(fixes.length, 'edit');
  const promised = addsFlags ? chosen : fixes;
  const applied = await applyChanges(
    [...paths.map(changeOf), ...(addsFlags ? [addingFlags(config, program, flags)] : [])],
    `Apply ${fixes.length > 0 ? edits : flags.join(' ')}`,
    `You promise: ${unique(promised.map(({ promise }) => prosePlain(promise))).join(' ')}`,
  );
  const [first] = applied;
  if (!first) return undefined;
  const [change] = editsBetween(first.before, first.document.getText());
  await showSource(first.document.uri, change && change.from + 1);

  if (addsFlags) {
    // A flag reaches every source, and the recorded commands lack it.
    const ref = { config, program: program.name, build: program.build };
    await vscode.commands.executeCommand('faros.build', ref);
  } else {
    if (flags.length > 0) model.inBackground(remindOfFlags(flags));
    const built = model.configs.find((each) => each.path === config)?.built[program.name];
    const id = built?.ids[program.build];
    const sources = unique(fixes.map((fix) => uriOf(fix.path).fsPath));
    model.inBackground(showApplied(services, applied, sources, id && databaseBeside(id)));
  }

  const isExpected = (fix: KeptFix): boolean =>
    expected.some((loop) => loop.path === fix.path && loop.line === fix.line);
  const bare = fixes
    .filter((fix) => addsExpectations && fix.isVectorized && !isExpected(fix))
    .map((fix) => `${path.basename(fix.path)}:${fix.line}`);
  const omission =
    bare.length === 0
      ? ''
      : ` No comment was added for ${bare.join(', ')}, where the edited text has no single loop to put it on.`;
  const done = [
    ...(fixes.length > 0 ? [`Applied ${edits} to ${plural(paths.length, 'file')}.`] : []),
    ...(addsFlags ? [`Added ${flags.join(' ')} to ${path.basename(config)}.`] : []),
  ];
  const status = `${done.join(' ')} One Undo takes that back.${omission}`;
  return { applied, status };
}
