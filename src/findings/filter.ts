// One meaning of each filter, for remarks and for findings, in every command and in the side bar.
import path from 'node:path';
import picomatch from 'picomatch';
import { readableName } from '../remarks/demangle.js';
import { remarkMessage } from '../remarks/message.js';
import { type Remark, type RemarkKind, kindOf } from '../remarks/model.js';
import type { Resolution } from '../remarks/paths.js';
import { getOrAdd } from '../support/collections.js';
import { isInside } from '../support/walk.js';
import type { Scope } from './analysis.js';
import { type Finding, type Place, type Statement, type Topic, functionsOf } from './model.js';
import { weightOf } from './time/model.js';
import { topicOf } from './topics.js';

/** Values of one key are alternatives. All keys must hold. */
export interface Filter {
  kind?: RemarkKind[];
  /** Whole names; `*` stands for any text. */
  pass?: string[];
  name?: string[];
  /** A part of the readable name. */
  function?: string[];
  /** Globs, matched against the end of the path. A folder stands for all that is in it. */
  file?: string[];
  exclude?: string[];
  topic?: (Topic | 'alignment')[];
  minHotness?: number;
  /** Only findings whose loop takes this share of a profile, from 0 to 1. Remarks have none. */
  minShare?: number;
  /** System headers. By default their remarks count, and their findings are not shown. */
  system?: boolean;
  /** Also the minor findings. */
  all?: boolean;
}

type Test = (text: string) => boolean;

function wildcards(patterns: readonly string[], isWhole: boolean): Test {
  const literal = (text: string): string => text.replace(/[\\^$.+?()[\]{}|]/g, '\\$&');
  const any = patterns.map((pattern) => literal(pattern).replace(/\*+/g, '.*')).join('|');
  const expression = new RegExp(isWhole ? `^(?:${any})$` : any, 'i');
  return (text) => expression.test(text);
}

const slashed = (text: string): string =>
  text.replaceAll('\\', '/').replace(/^(?:\.*\/)+|\/$/g, '');

/** The folders above `root` are no part of a project: it may well lie in one called `test`. */
export function pathMatcher(patterns: readonly string[], root = process.cwd()): Test {
  const given = patterns.filter(Boolean);
  const globbed = (some: readonly string[], end: string): Test =>
    picomatch(
      some.map((glob) => `**/${slashed(glob).replace(/^\.*$/, '*')}${end}`),
      { dot: true },
    );
  const [isFile, isInFolder] = [globbed(given, ''), globbed(given, '/**')];
  const isUnder = globbed(
    given.filter((glob) => path.isAbsolute(glob)),
    '/**',
  );
  const answers = new Map<string, boolean>();
  return (file) =>
    getOrAdd(answers, file, () => {
      const own = isInside(file, root) ? path.relative(root, file) : file;
      return isFile(slashed(file)) || isUnder(slashed(file)) || isInFolder(slashed(own));
    });
}

/** An empty list, as a setting gives it, is no filter. */
function withoutBlanks(filter: Filter): Filter {
  const isSet = (value: unknown): boolean => !Array.isArray(value) || value.some(Boolean);
  return Object.fromEntries(Object.entries(filter).filter(([, value]) => isSet(value)));
}

const isAboutAlignment = (topic: Topic, message: () => string): boolean =>
  topic === 'vectorization' || topic === 'slp' || /align|\bsimd\b/i.test(message());

/** What filters see of a remark or a finding. Each part is worked out only if a filter asks. */
interface Filtered {
  heads: () => Pick<Statement, 'kind' | 'pass' | 'name'>[];
  topic: () => Topic;
  message: () => string;
  functions: () => string[];
  files: () => string[];
  hotness: number | undefined;
  isSystem: () => boolean;
}

function matcherOf(given: Filter): (item: Filtered) => boolean {
  const filter = withoutBlanks(given);
  const { kind, pass, name, file, exclude, topic, minHotness } = filter;
  const tests: ((item: Filtered) => boolean)[] = [];
  const add = (values: (item: Filtered) => string[], test: Test, wanted = true): void => {
    tests.push((item) => values(item).some(test) === wanted);
  };
  const heads = (key: 'kind' | 'pass' | 'name') => (s: Filtered) => s.heads().map((h) => h[key]);
  if (kind) add(heads('kind'), wildcards(kind, true));
  if (pass) add(heads('pass'), wildcards(pass, true));
  if (name) add(heads('name'), wildcards(name, true));
  if (filter.function) add((s) => s.functions(), wildcards(filter.function, false));
  if (file) add((s) => s.files(), pathMatcher(file));
  if (exclude) add((s) => s.files(), pathMatcher(exclude), false);
  if (minHotness !== undefined) tests.push(({ hotness = 0 }) => hotness >= minHotness);
  if (filter.system === false) tests.push((s) => !s.isSystem());
  if (topic) {
    const wantsAlignment = topic.includes('alignment');
    tests.push(
      (s) =>
        topic.includes(s.topic()) || (wantsAlignment && isAboutAlignment(s.topic(), s.message)),
    );
  }
  return (item) => tests.every((test) => test(item));
}

export function remarkMatcher(
  filter: Filter,
): (remark: Remark, resolve: (file: string) => Resolution) => boolean {
  const matches = matcherOf(filter);
  return (remark, resolve) => {
    const file = (): string => remark.location?.file ?? '';
    return matches({
      heads: () => [{ kind: kindOf(remark.tag), pass: remark.pass, name: remark.name }],
      topic: () => topicOf(remark),
      message: () => remarkMessage(remark),
      functions: () => [remark.function, readableName(remark.function)],
      files: () => (file() ? [file(), resolve(file()).path ?? ''] : []),
      hotness: remark.hotness,
      isSystem: () => file() !== '' && resolve(file()).isSystem,
    });
  };
}

export function findingMatcher(filter: Filter): (finding: Finding) => boolean {
  const matches = matcherOf(filter);
  const { kind, pass, name, minShare = 0 } = withoutBlanks(filter);
  const wantsNotes = Boolean(kind?.includes('analysis') || pass || name);
  return (finding) => {
    if (finding.verdict === 'note' && finding.level !== 'hot' && !wantsNotes) return false;
    if (weightOf(finding.time) < minShare) return false;
    const statements = (): Statement[] => [
      ...finding.outcomes.map(({ statement }) => statement),
      ...finding.reasons,
    ];
    return matches({
      heads: statements,
      topic: () => finding.topic,
      message: () =>
        statements()
          .map(({ message }) => message)
          .join(' '),
      functions: () => functionsOf(finding),
      files: () => [finding.file ?? '', finding.path ?? ''],
      hotness: finding.hotness,
      isSystem: () => finding.isSystem,
    });
  };
}

/** Who asks for a topic or a pass by name wants all that it said. */
export function scopeOf(filter: Filter): Scope {
  const { all, kind, pass, name, topic, system } = withoutBlanks(filter);
  return { minor: Boolean(all || kind || pass || name || topic), system: system ?? all };
}

/** For what belongs to a source as a whole. Only the filters on files apply. */
export function sourceMatcher(filter: Filter): (source: Place) => boolean {
  const { file, exclude } = withoutBlanks(filter);
  const [isWanted, isExcluded] = [file && pathMatcher(file), exclude && pathMatcher(exclude)];
  return (source) => {
    const names = [source.file ?? '', source.path ?? ''];
    return (!isWanted || names.some(isWanted)) && !(isExcluded && names.some(isExcluded));
  };
}
