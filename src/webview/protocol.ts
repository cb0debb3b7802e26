// What crosses between the editor and the panel's page.
import type { Board } from '../timing/panel-data.js';
import type { Sameness } from '../timing/sameness.js';
import type { SlowdownView } from '../timing/slowdown-view.js';

export interface Timings {
  /** The workspace's configs, and whatever else is open, by label. */
  sources: string[];
  source?: string;
  isLit: boolean;
  isTrusted: boolean;
  /** Absent if there is no source. */
  board?: Board;
}

export interface Activity {
  isRunning: boolean;
  /** What is being done, or how the last run ended. */
  message: string;
  hasFailed: boolean;
}

export interface ChangedLoop {
  change: 'lost' | 'gained' | 'changed';
  title: string;
  /** `stencil.c:21`. */
  where: string;
  hasSource: boolean;
}

export interface Loops {
  changes: ChangedLoop[];
  /** Why there is no list. */
  obstacle?: string;
  sameness?: Sameness;
  slowdown?: SlowdownView;
  /** Why there is no `slowdown`. A fault is a profile that is stale or unreadable. */
  profileNote?: { text: string; isFault: boolean };
}

/** The editor posts the parts that have changed. */
export interface Screen {
  timings: Timings;
  activity: Activity;
  /** Null where there are no two builds with remarks to expect. */
  loops: Loops | null;
}

/** The page names only what it was shown: never a path or a command. */
export type Request =
  | { type: 'ready' | 'overview' | 'run' | 'buildAndRun' | 'cancel' | 'csv' | 'json' | 'terminal' }
  | { type: 'createConfig' | 'openExample' | 'openLitResults' | 'openConfig' | 'profile' }
  | { type: 'source' | 'program' | 'reference' | 'compared' | 'metric' | 'svg'; text: string }
  | { type: 'openSource' | 'openDiff' | 'openLoop'; index: number };

const fieldOf: Record<Request['type'], 'text' | 'index' | null> = {
  ...{ ready: null, overview: null, run: null, cancel: null, csv: null, json: null },
  ...{ terminal: null, createConfig: null, openExample: null, openLitResults: null },
  ...{ openConfig: null, source: 'text', program: 'text', reference: 'text', compared: 'text' },
  ...{ buildAndRun: null, svg: 'text', openSource: 'index', openDiff: 'index' },
  ...{ profile: null, openLoop: 'index', metric: 'text' },
};

export function isRequest(message: unknown): message is Request {
  const { type, text, index } = Object(message) as Record<string, unknown>;
  if (typeof type !== 'string' || !Object.hasOwn(fieldOf, type)) return false;
  const field = fieldOf[type as Request['type']];
  if (field === 'text') return typeof text === 'string' && (type !== 'svg' || isPicture(text));
  return field === null || Number.isInteger(index);
}

/** A saved chart is opened in browsers, so it may hold shapes and text, and nothing that acts. */
function isPicture(svg: string): boolean {
  const tag =
    /<\/?(?:svg|g|rect|circle|line|path|text|tspan|title)(?: (?!on|href|style)[a-z][a-z\d-]*="[^"<]*")*\/?>/gi;
  return svg.startsWith('<svg ') && !svg.replace(tag, '').includes('<');
}
