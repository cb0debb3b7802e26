// Runs `faros tune` under a notification that tells the stage, the loop and the time left.
import path from 'node:path';
import * as vscode from 'vscode';
import type { Tuning, TuningStage } from '../../fixes/tuning/model.js';
import type { CommandEvent } from '../../process/events.js';
import { UserError } from '../../support/errors.js';
import { complaintOf } from '../runner.js';
import type { Services } from '../services.js';
import { plain } from '../ui.js';
import { type TuneRequest, tuneInvocation } from './request.js';

type Step = Extract<CommandEvent, { type: 'tuning' }>;

const stages: Record<TuningStage, string> = {
  building: 'building',
  profiling: 'profiling',
  compiling: 'compiling fixes',
  verifying: 'checking promises',
  measuring: 'timing fixes',
  combining: 'combining the fixes',
  confirming: 'confirming the gain',
};

function stepText({ stage, loop }: Step, timeLeft: string | false): string {
  const where = loop ? ` for ${path.basename(loop.path)}:${loop.line}` : '';
  const time = timeLeft ? `at most ${timeLeft} left` : 'finishing';
  return plain(`${stages[stage]}${where} · ${time}`);
}

/** Undefined if it was cancelled before it had a result to give. */
export async function runTuning(
  { runner, log }: Services,
  request: TuneRequest,
): Promise<Tuning | undefined> {
  const { durationText } = await import('../../reports/tuning/sentences.js');
  const texts = { stdout: '', stderr: '' };
  const errors: string[] = [];
  let last: { step: Step; at: number } | undefined;
  let isCancelled = false;
  const title = `Tuning ${[request.program, request.build].filter(Boolean).join(' · ')}`;
  const work = { title, again: { command: 'faros.tune', argument: request } };
  const { ended, cancel } = runner.start(
    tuneInvocation(request),
    {
      output: (text, stream) => (texts[stream] += text),
      event: (event) => {
        if (event.type === 'tuning') last = { step: event, at: Date.now() };
        else if (event.type === 'error') errors.push(event.message);
        else if (event.type === 'warning')
          void vscode.window.showWarningMessage(plain(event.message));
      },
    },
    work,
  );
  const options = {
    title: plain(title),
    location: vscode.ProgressLocation.Notification,
    cancellable: true,
  };
  const code = await vscode.window.withProgress(options, (progress, button) => {
    button.onCancellationRequested(() => {
      isCancelled = true;
      cancel();
      vscode.window.setStatusBarMessage('$(loading~spin) Collecting what is proven', ended);
    });
    // A stage may be silent for minutes, and the time left must still run down.
    const clock = setInterval(() => {
      if (!last) return;
      const left = last.step.secondsLeft - (Date.now() - last.at) / 1000;
      progress.report({ message: stepText(last.step, left > 0 && durationText(left)) });
    }, 500);
    return ended.finally(() => clearInterval(clock));
  });
  if (texts.stderr) log.info(texts.stderr.trimEnd());
  const tuning = tuningIn(texts.stdout);
  if (tuning || isCancelled) return tuning;
  throw new UserError(complaintOf({ code, stdout: texts.stdout, warnings: [], errors }));
}

/** The result in the command's standard output, unless it ended before it had printed one. */
export function tuningIn(stdout: string): Tuning | undefined {
  try {
    const tuning = JSON.parse(stdout) as Tuning;
    return tuning.programs.length > 0 ? tuning : undefined;
  } catch {
    return undefined;
  }
}
