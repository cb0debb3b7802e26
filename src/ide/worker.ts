// The thread that reads and analyses, so that the extension host never waits on either.
import { parentPort, workerData } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { Core } from './core.js';
import type { Events, Setup } from './protocol.js';
import { timings } from './timings.js';
import { tunedSource } from './tuned-source.js';

/** The requests that need no workspace. */
const plain = { ...timings, tunedSource };

export type Requests = { [Name in keyof Core]: Core[Name] } & typeof plain;

const functions: Record<string, unknown> = { ...plain };
const editor = createBirpc<Events>(functions, {
  post: (message) => parentPort?.postMessage(message),
  on: (listener) => parentPort?.on('message', listener),
  eventNames: ['changed', 'configsChanged', 'problems'],
});

const core = new Core(workerData as Setup, {
  changed: (progress) => void editor.changed(progress),
  configsChanged: (configs) => void editor.configsChanged(configs),
  problems: (problems) => void editor.problems(problems),
});
for (const name of Object.getOwnPropertyNames(Core.prototype) as (keyof Core)[]) {
  functions[name] = core[name].bind(core);
}
