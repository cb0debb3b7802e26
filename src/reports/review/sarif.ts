// SARIF 2.1.0 as GitHub code scanning takes it. All builds are in one run with no id of its own: an
// upload may have only 20 runs, no two of one category, and an id would override the workflow's.
// Results are problems, so no success is one.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import type { Analysis } from '../../findings/analysis.js';
import { isOnLoopHeader } from '../../findings/composition.js';
import {
  type Finding,
  type Place,
  functionsOf,
  isActionable,
  isMiss,
} from '../../findings/model.js';
import { participles } from '../../findings/titles.js';
import { buildLabel } from '../../remarks/builds.js';
import { uniqueBy, groupBy } from '../../support/collections.js';
import { timeJson } from '../findings-json.js';
import { ruleText } from '../prompt.js';
import { type Review, type Section, pathFrom } from './section.js';

interface Item {
  finding: Finding;
  rule: { id: string; shortDescription: { text: string } };
  level: 'warning' | 'note';
  text: string;
}

const scalarRule: Item['rule'] = {
  id: 'scalar-copy-runs',
  shortDescription: { text: 'Vectorized, but its time is in scalar code' },
};

/** GitHub rejects a run with more results, and shows no more locations of one. */
const mostResults = 25_000;
const mostLocations = 100;

export async function sarifReport({ sections, root, isChosen }: Review): Promise<string> {
  const nameOf = buildNamer(sections, root);
  const all = sections.flatMap((section) =>
    itemsOf(section, isChosen).map((item) => ({ ...item, section })),
  );
  const groups = [...groupBy(all, ({ rule, finding }) => `${rule.id} ${keyOf(finding)}`).values()];
  const rules = uniqueBy(all, ({ rule }) => rule.id).map(({ rule }) => rule);
  const results: object[] = [];
  const notes: string[] = [];
  const isWarning = ([first]: readonly Item[]): number => Number(first?.level === 'warning');
  for (const same of groups.sort((a, b) => isWarning(b) - isWarning(a)).slice(0, mostResults)) {
    const [{ section, ...item }] = same as [(typeof all)[number]];
    const builds = same.map((each) => nameOf(each.section));
    const text = sections.length > 1 ? `In ${builds.join(', ')}: ${item.text}` : item.text;
    const result = await resultOf({ ...item, text }, section.analysis, root);
    const ruleIndex = rules.findIndex(({ id }) => id === item.rule.id);
    const properties = { builds, hotness: item.finding.hotness, ...timeJson(item.finding) };
    // One result without a place makes GitHub reject the upload.
    if (result) results.push({ ruleId: item.rule.id, ruleIndex, ...result, properties });
    else notes.push(`Without a position, in ${functionsOf(item.finding).join(', ')}: ${text}`);
  }
  if (groups.length > mostResults)
    notes.push(`${groups.length - mostResults} more results are left out.`);
  const toolExecutionNotifications = notes.map((note) => ({
    level: 'note',
    message: messageOf(note),
  }));
  const run = {
    tool: { driver: { name: 'faros', version, rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    columnKind: 'utf16CodeUnits',
    results,
    properties: { builds: sections.map(nameOf) },
  };
  const $schema =
    'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
  return `${JSON.stringify({ $schema, version: '2.1.0', runs: [run] }, undefined, 2)}\n`;
}

/** Two folders may both be called `build`. Then their paths tell them apart. */
function buildNamer(sections: readonly Section[], root: string): (section: Section) => string {
  const labelOf = ({ analysis }: Section): string => buildLabel(analysis.build);
  const namesakes = groupBy(sections, labelOf);
  return (section) =>
    namesakes.get(labelOf(section))?.length === 1
      ? labelOf(section)
      : pathFrom(root, section.analysis.build.id);
}

const keyOf = (f: Finding): string =>
  JSON.stringify([f.path ?? f.file ?? functionsOf(f), f.line, f.column, f.title]);

function itemsOf({ findings, changes = [] }: Section, isChosen: boolean): Item[] {
  const ruleOf = (prefix: 'lost' | 'missed', { topic }: Pick<Finding, 'topic'>): Item['rule'] => {
    const what = participles[topic] ? `Not ${participles[topic]}` : `Missed optimization: ${topic}`;
    const text = prefix === 'lost' ? `${what}, unlike in the baseline` : what;
    return { id: `${prefix}-${topic}`, shortDescription: { text } };
  };
  const lost = changes.flatMap(({ change, after, title, topic }): Item | [] => {
    if (change !== 'lost' || !after) return [];
    const text = ruleText({ ...after, title: `Regression: ${title}` });
    return { finding: after, rule: ruleOf('lost', { topic }), level: 'warning', text };
  });
  const missed = findings
    .filter((finding) => isMiss(finding) || finding.time?.runsScalar)
    .filter((finding) => isChosen || isActionable(finding))
    .map((finding): Item => {
      const level = finding.level === 'failed' ? 'warning' : 'note';
      const rule = isMiss(finding) ? ruleOf('missed', finding) : scalarRule;
      return { finding, rule, level, text: ruleText(finding) };
    });
  return uniqueBy([...lost, ...missed], ({ finding }) => keyOf(finding));
}

/** Undefined for a finding that has no place. */
async function resultOf(
  { finding, level, text }: Item,
  analysis: Analysis,
  root: string,
): Promise<object | undefined> {
  const physicalLocation = await locationOf(finding, analysis, root);
  if (!physicalLocation) return undefined;
  const relatedLocations: object[] = [];
  for (const reason of finding.reasons.slice(0, mostLocations - 1)) {
    const at = await locationOf(reason, analysis, root);
    if (!at || isOnLoopHeader(reason, finding)) continue;
    const message = messageOf(reason.message || reason.name);
    relatedLocations.push({ id: relatedLocations.length, physicalLocation: at, message });
  }
  const logicalLocations = functionsOf(finding).map((name) => ({ name, kind: 'function' }));
  return {
    level,
    message: messageOf(text),
    locations: [{ physicalLocation, logicalLocations }],
    relatedLocations,
  };
}

/** Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link. */
function messageOf(text: string): object {
  return { text: text.replace(/[{}]/g, '$&$&').replaceAll('](', '] (') };
}

async function locationOf(
  place: Place,
  analysis: Analysis,
  root: string,
): Promise<object | undefined> {
  const { line, column } = place;
  const file = place.path === undefined ? place.file : pathFrom(root, place.path);
  if (!file || !line) return undefined;
  const segments = file.toWellFormed().split('/').map(encodeURIComponent);
  const artifactLocation = path.isAbsolute(file)
    ? { uri: pathToFileURL(file).href.replace(/[[\]^|{}`]/g, encodeURIComponent) }
    : { uri: path.posix.normalize(segments.join('/')), uriBaseId: '%SRCROOT%' };
  const text = place.path === undefined ? undefined : await analysis.textOf(place.path);
  const startColumn = column && text ? text.characterAt(line, column) + 1 : column || undefined;
  return { artifactLocation, region: { startLine: line, startColumn } };
}
