import type { Tool } from '../record/model.js';

/** How an executable is to differ from the one that a build makes. */
export interface Variation {
  /** The texts to compile instead, by real path: sources, headers and Fortran modules alike. */
  edits?: ReadonlyMap<string, Buffer>;
  /** The flags to add to one compile, or to a link, which has no source. */
  flags?: (call: { tool: Tool; source?: string }) => readonly string[];
  /** Objects, libraries and C sources to link into the executable as well, by absolute path. */
  linkInputs?: readonly string[];
}

export interface Rebuilt {
  executable: string;
  method: 'replay' | 'copy';
  /** The sources that had to be compiled for this executable. */
  compiled: string[];
}

/** The recorded commands would not give the right executable. The message completes "…, since". */
export class CannotReplay extends Error {}
