// What the stages of one tuning share.
import type { Subject } from '../../profile/build.js';
import type { Attempt } from './attempt.js';
import type { Clock } from './clock.js';
import type { Texts } from './edits.js';
import type { Executable, Lab } from './lab.js';

export interface Session {
  subject: Subject;
  clock: Clock;
  texts: Texts;
  lab: Lab;
  /** The program as it is. */
  base: Executable;
  attempts: readonly Attempt[];
  scratch: string;
}
