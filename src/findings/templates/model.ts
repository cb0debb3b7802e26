import type { Location } from '../../remarks/model.js';
import type { Loop } from '../../source/loops/model.js';
import type { Place } from '../model.js';
import type { Caller } from './callers.js';
import type { LoopOutcome } from '../fuse.js';

/** Whose loop a remark is about. */
export interface Attribution {
  attempt: LoopOutcome;
  /** Empty if that cannot be told. Calls that share one instantiation share its verdict. */
  callers: Caller[];
  /** The calls that it may also be about. */
  among?: Caller[];
  /** Where its function is defined. */
  definition?: Location | undefined;
}

/** What a site knows of the template's loop that it is about. */
export interface Instance {
  template: Place & { isSystem: boolean };
  /** The call, as a loop of the user's source. Absent where the caller cannot be told. */
  call?: Loop;
  /** The body is the user's, and not a part of the library. */
  hasBody?: boolean;
  /** The lines of the calls that it may be about, where the compiler leaves that open. */
  among?: number[];
  /** A detail, such as unrolling, of a loop whose verdicts stand at its calls. */
  isLeftOver?: boolean;
}

export interface Placed extends LoopOutcome {
  instance?: Instance;
}

export const keyOf = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;
