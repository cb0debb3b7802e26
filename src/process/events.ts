/** What the command tells the editor that started it, over Node's IPC channel. */
export type CommandEvent =
  | { type: 'progress' | 'warning' | 'error'; message: string }
  /** A compile of `scope` (a program and build, or a file) starts: its old messages no longer hold. */
  | { type: 'compiling'; scope: string }
  | ({ type: 'compiler-message'; scope: string } & CompilerMessage)
  /** Files of a program changed: its remarks or its profile under reports/, or its samples under results/. */
  | { type: 'built' | 'profiled' | 'sample'; program: string; build: string };

export interface CompilerMessage {
  severity: 'error' | 'warning';
  /** Absolute. */
  path: string;
  line: number;
  /** In bytes from 1; 0 if unknown. */
  column: number;
  message: string;
}
