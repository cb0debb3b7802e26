// "Explain With a Model": VS Code's own models, so that no endpoint or key passes through us.
import path from 'node:path';
import * as vscode from 'vscode';
import { excerptFrom } from '../reports/excerpt.js';
import { type Message, promptOf, withoutReasoning } from '../reports/prompt.js';
import type { Answer } from '../reports/review/explanation.js';
import { UserError, messageOf } from '../support/errors.js';
import { plural, shorten } from '../support/text.js';
import { realPath } from '../support/walk.js';
import type { Services } from './services.js';
import { setting } from './settings.js';
import { type SourceLine, plain, uriOf } from './ui.js';

const mostCharacters = 6000;
/** Reasoning comes first, and is often many times as long as the answer. */
const mostReplyCharacters = 1 << 20;

export function activate({ model: { core }, command }: Services): void {
  command('explain', async (place: SourceLine | undefined = cursorPlace()) => {
    if (!setting('explainWithModel')) {
      throw new UserError(
        'Model explanations are off. Turn on the setting faros.explainWithModel.',
      );
    }
    const document = place && (await vscode.workspace.openTextDocument(uriOf(place.path)));
    await core.settled();
    const found = document && (await core.findingsAt(place.path, document.getText(), place.line));
    const [finding] = found?.findings ?? [];
    if (!document || !found || !finding) {
      return void vscode.window.showInformationMessage(
        'There is no finding here to explain. Put the cursor on a loop that has a label.',
      );
    }
    const excerpt = excerptFrom(finding, found.lines);
    const name = path.basename(place.path);
    const what = `this finding and ${plural(excerpt.length, 'line')} of ${name}`;
    const answer = await ask(promptOf(finding, excerpt, 'guided'), what).catch(
      (error: unknown): Answer => ({ failure: messageOf(error) }),
    );
    if (!answer) return;
    const { explanationPage } = await import('../reports/review/explanation.js');
    const root = realPath(vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? '/');
    const title = `Explanation: ${name}:${place.line}`;
    const options = { enableFindWidget: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel(
      'faros.explanation',
      title,
      vscode.ViewColumn.Beside,
      options,
    );
    panel.webview.html = explanationPage(finding, excerpt, root, answer);
  });
}

function cursorPlace(): SourceLine | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== 'file') return undefined;
  return { path: editor.document.uri.fsPath, line: editor.selection.active.line + 1 };
}

/** Undefined if the user called it off. */
async function ask(messages: Message[], what: string): Promise<Answer | undefined> {
  const model = await pickModel();
  if (!model) return undefined;
  const detail = `${model.name} comes from ${model.vendor}, and may run on another machine.`;
  const question = plain(`Send ${what} to ${model.name}?`);
  if (
    !(await vscode.window.showInformationMessage(
      question,
      { modal: true, detail: plain(detail) },
      'Send',
    ))
  ) {
    return undefined;
  }
  const location = vscode.ProgressLocation.Notification;
  const progress = { location, title: plain(`Asking ${model.name}`), cancellable: true };
  return vscode.window.withProgress(progress, (_, token) =>
    // A provider need not heed the token.
    Promise.race([
      new Promise<undefined>((resolve) => token.onCancellationRequested(() => resolve(undefined))),
      answerOf(model, messages, token),
    ]),
  );
}

async function pickModel(): Promise<vscode.LanguageModelChat | undefined> {
  const models = await vscode.lm.selectChatModels();
  if (models.length === 0) {
    throw new Error('VS Code has no language model. Install an extension that provides one');
  }
  if (models.length === 1) return models[0];
  const items = models.map((model) => ({
    label: plain(model.name),
    description: plain(model.vendor),
    model,
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'The model to ask' }))?.model;
}

async function answerOf(
  model: vscode.LanguageModelChat,
  messages: Message[],
  token: vscode.CancellationToken,
): Promise<Answer> {
  // The API has no system role.
  const request = messages.map(({ content }) => vscode.LanguageModelChatMessage.User(content));
  const justification = 'To explain a decision of the compiler.';
  const response = await model.sendRequest(request, { justification }, token);
  let reply = '';
  for await (const piece of response.text) if ((reply += piece).length > mostReplyCharacters) break;
  const text = withoutReasoning(reply);
  if (text === '') throw new Error(`${model.name} gave no answer`);
  return { model: model.name, text: shorten(text, mostCharacters) };
}
