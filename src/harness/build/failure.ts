// Keeps the cause of a failed build or fetch, so that an editor can show it after the terminal is gone.
import { rm } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { type BuildFailure, failurePathOf } from '../../remarks/failures.js';
import { Failure } from '../../support/errors.js';
import { shorten } from '../../support/text.js';
import { realPath } from '../../support/walk.js';
import { saveFile } from '../../support/whole-file.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths, fetchPaths, programPaths } from '../paths.js';

/** What linkers, shells, CMake, Make and the tools that fetch print when they give up. */
const complaint =
  /\berror:|^(?:fatal|curl|wget|tar|unzip|cp): |undefined reference|: (?:command )?not found$|^CMake Error|: \*\*\* /i;

/** Does the work of a build, or of the fetch. A failure is recorded, and a success removes the record. */
export async function recordingFailure(
  program: Program,
  build: Build | 'fetch',
  context: Context,
  work: (context: Context) => Promise<void>,
): Promise<void> {
  const file =
    build === 'fetch'
      ? fetchPaths(context.root, program).failure
      : failurePathOf(buildPaths(context.root, program, build.name).remarks);
  const startedAt = Date.now();
  let firstError: string | undefined;
  let firstComplaint: string | undefined;
  try {
    await work({
      ...context,
      emit(event) {
        if (event.type === 'compiler-message' && event.severity === 'error')
          firstError ??= `${path.basename(event.path)}:${event.line}: ${event.message}`;
        context.emit(event);
      },
      detail(line) {
        if (!line.startsWith('$ ') && complaint.test(line)) firstComplaint ??= line.trim();
        context.detail(line);
      },
    });
  } catch (error) {
    if (!(error instanceof Failure) || context.signal.aborted) throw error;
    const { message } = error;
    const failure: BuildFailure = {
      version: 1,
      cause: shorten(firstError ?? firstComplaint ?? message.replace(/\n[^]*/, ''), 300),
      message,
      folder: realPath(programPaths(context.root, program).buildDir),
      startedAt,
      endedAt: Date.now(),
    };
    // A full disk must not hide the build's own error.
    await saveFile(file, JSON.stringify(failure)).catch(() => undefined);
    throw error;
  }
  await rm(file, { force: true });
}
