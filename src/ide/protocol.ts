// What crosses between the extension host and the worker: plain data, in the editor's positions.
import type { ChangeKind } from '../findings/compare.js';
import type { Filter } from '../findings/filter.js';
import type { Finding, Level, Topic, Verdict } from '../findings/model.js';
import type { Config } from '../harness/config/model.js';
import type { Problem } from '../remarks/model.js';
import type { Hover } from '../reports/hover.js';
import type { Sameness } from '../timing/sameness.js';
import type { SlowdownView } from '../timing/slowdown-view.js';

export interface Setup {
  /** The workspace's folders, and the configured ones outside it. */
  folders: string[];
  /** Configs that a setting names. */
  configs: string[];
  pathMap: Record<string, string>;
  exclude: string[];
  /** Also keep the remarks on system headers, which are a third or more of all. */
  system: boolean;
  canExplain: boolean;
}

/** The builds that the user chose, by id. */
export interface Selection {
  shown?: string;
  baseline?: string;
}

export interface BuildInfo {
  id: string;
  /** `stencil · omp`. */
  label: string;
  name: string;
  program: string | undefined;
  /** Its remark files. */
  files: number;
  hasPrevious: boolean;
}

export interface ConfigInfo extends Config {
  /** By program. */
  built: Record<string, Built>;
}

export interface Built {
  reports: string;
  /** For each build that has remarks, that build's id. */
  ids: Record<string, string>;
  /** For each build whose last attempt failed. */
  failures: Record<string, Failed>;
  /** If it is still to be fetched, and the last attempt failed. */
  fetchFailure?: Failed;
}

export interface Failed {
  cause: string;
  message: string;
  log: string;
}

/** A stretch of one line. Lines and UTF-16 characters count from 0. */
export interface Span {
  line: number;
  start: number;
  end: number;
}

export interface Target extends Span {
  path: string;
}

export interface Squiggle extends Span {
  severity: 'error' | 'warning' | 'information';
  message: string;
  code: string;
  related: (Target & { message: string })[];
}

export interface Label {
  line: number;
  text: string;
  verdict: Verdict;
  tone: 'applied' | 'missed' | 'regression' | 'quiet';
}

/** What a hover offers to do about its finding. */
export type HoverAction = 'try-fixes' | 'compare-builds' | 'show-assembly' | 'explain';

/** A finding where it is now, with its hover. */
export interface Spot extends Hover {
  /** Where the mouse finds it: its header or token, and its loop's directives. */
  spans: Span[];
  /** From 1, in the text as it is now. */
  line: number;
  /** The hover for the first span, if that has a squiggle, whose diagnostic VS Code shows too. */
  underDiagnostic?: Hover;
  actions: HoverAction[];
  /** Whether `faros try` has something to try. */
  isFixable: boolean;
}

export interface FileView {
  squiggles: Squiggle[];
  labels: Label[];
  spots: Spot[];
}

export interface ListedFinding {
  title: string;
  /** The title with its reason first, for a narrow list. */
  summary: string;
  topic: Topic;
  verdict: Verdict;
  level: Level;
  /** Absent if its source was not found. */
  target: Target | undefined;
  /** `stencil.c:21`. */
  where: string;
  markdown: string;
}

export interface FindingList {
  actionable: Capped<ListedFinding>;
  quiet: Capped<ListedFinding>;
  applied: Capped<ListedFinding>;
  minor: Capped<ListedFinding>;
  /** Findings whose source was not found, by function. */
  unplaced: Capped<{ function: string; source: MissingSource; findings: ListedFinding[] }>;
}

export interface HotLoop extends Omit<ListedFinding, 'summary' | 'topic'> {
  /** `34%`. */
  share: string;
  /** The whole verdict. `title` is its reason alone, for a narrow list. */
  label: string;
  isFixable: boolean;
}

/** The lists are empty unless the profile is fresh. */
export interface HotList {
  state: 'fresh' | 'stale' | 'unreadable' | 'absent';
  /** How the profile was taken, or why it is not used. */
  note: string;
  loops: HotLoop[];
  elsewhere: { name: string; share: string; target: Target | undefined }[];
}

export interface ListedSlowdown {
  /** Absent unless both builds have a fresh profile. */
  view?: SlowdownView;
  /** Why a profile of theirs is not used. */
  faults: string[];
  /** For each row. */
  targets: (Target | undefined)[];
}

export interface MissingSource {
  /** As the compiler wrote it. Empty for remarks with no position. */
  file: string;
  candidates: string[];
}

export interface Capped<Item> {
  items: Item[];
  total: number;
}

export interface Counts {
  actionable: number;
  vectorized: number;
  remarks: number;
}

export interface Shown {
  build: BuildInfo;
  counts: Counts;
  /** The ids of the two builds to compare, the reference first. */
  pair: [string, string] | undefined;
}

export interface FindingsAt {
  build: BuildInfo;
  findings: Finding[];
  /** The source as it was compiled, which the findings' positions refer to. */
  lines: string[];
  isStale: boolean;
}

export interface ListedChange {
  change: ChangeKind;
  topic: Topic;
  title: string;
  /** The title with its reason first, for a narrow list. */
  summary: string;
  where: string;
  target: Target | undefined;
  /** The source's key in the second build, and the line in its text as compiled, from 1. */
  source: string;
  line: number;
}

export interface ChangeList {
  before: BuildInfo;
  after: BuildInfo;
  changes: ListedChange[];
  /** The keys, in the second build, of the sources that both compiled and that were found. */
  sources: string[];
  /** Why there is nothing to show, and what to do. */
  obstacle: string | undefined;
  sameness: Sameness | undefined;
}

export interface DiffRequest {
  before: string;
  after: string;
  source: string;
  side: 'before' | 'after';
  raw: boolean;
  filter: Pick<Filter, 'kind' | 'pass'>;
}

/** What the worker tells the editor. */
export interface Events {
  /** Findings changed. `remaining` files are still to be read. */
  changed(progress: { remaining: number; total: number }): void;
  configsChanged(configs: ConfigInfo[]): void;
  problems(problems: Problem[]): void;
}
