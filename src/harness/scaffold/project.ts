import type { Choices, Plan } from './plan.js';
import type { Sources } from './sources.js';

export interface Project {
  /** The folder that is built in. Absolute, with links resolved. */
  folder: string;
  choices: Choices;
  signal: AbortSignal;
}

export interface Planned extends Plan {
  /** Those of the chosen executable. */
  sources: Sources;
}
