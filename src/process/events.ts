/** What the command tells the editor that started it, over Node's IPC channel. */
export type CommandEvent =
  | { type: 'progress' | 'warning' | 'error'; message: string }
  /** What `faros tune` is doing. `text` names the stage and the loop; a `progress` follows. */
  | {
      type: 'tuning';
      stage: TuningStage;
      loop?: { path: string; line: number };
      secondsLeft: number;
      text: string;
    }
  /** A compile of `scope` (a program and build, or a file) starts: its old messages no longer hold. */
  | { type: 'compiling'; scope: string }
  | ({ type: 'compiler-message'; scope: string } & CompilerMessage)
  /** Files of a program changed: its remarks or its profile under reports/, or its samples under results/. */
  | { type: 'built' | 'profiled' | 'sample'; program: string; build: string };

export type TuningStage =
  'building' | 'profiling' | 'compiling' | 'verifying' | 'measuring' | 'combining' | 'confirming';

export interface CompilerMessage {
  severity: 'error' | 'warning';
  /** Absolute. */
  path: string;
  line: number;
  /** In bytes from 1; 0 if unknown. */
  column: number;
  message: string;
}
