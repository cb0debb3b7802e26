// What the stages of one tuning share.
import type { ProfiledBuild } from '../../profile/build.js';
import type { TunedCandidate } from './attempt.js';
import type { Clock } from './clock.js';
import type { Texts } from './edits.js';
import type { Executable, Lab } from './lab.js';

export interface Session {
  subject: ProfiledBuild;
  clock: Clock;
  texts: Texts;
  lab: Lab;
  /** The program as it is. */
  base: Executable;
  attempts: readonly TunedCandidate[];
  scratch: string;
}
