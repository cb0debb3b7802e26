// SARIF 2.1.0, with a run for each build. Its results are problems, so no success is one.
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
import { uniqueBy } from '../../support/collections.js';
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

export async function sarifReport(review: Review): Promise<string> {
  const runs = [];
  for (const section of review.sections) runs.push(await runOf(section, review));
  const $schema =
    'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
  return `${JSON.stringify({ $schema, version: '2.1.0', runs }, undefined, 2)}\n`;
}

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
  return uniqueBy([...lost, ...missed], ({ finding: f }) =>
    JSON.stringify([f.path ?? f.file ?? functionsOf(f), f.line, f.column, f.title]),
  );
}

async function runOf(section: Section, { root, isChosen }: Review): Promise<object> {
  const { analysis } = section;
  const items = itemsOf(section, isChosen);
  const rules = uniqueBy(items, ({ rule }) => rule.id).map(({ rule }) => rule);
  const results = [];
  for (const { finding, rule, level, text } of items) {
    const relatedLocations = [];
    for (const reason of finding.reasons) {
      const physicalLocation = await locationOf(reason, analysis, root);
      if (!physicalLocation || isOnLoopHeader(reason, finding)) continue;
      const id: number = relatedLocations.length;
      relatedLocations.push({
        id,
        physicalLocation,
        message: messageOf(reason.message || reason.name),
      });
    }
    const physicalLocation = await locationOf(finding, analysis, root);
    const logicalLocations = functionsOf(finding).map((name) => ({ name, kind: 'function' }));
    results.push({
      ruleId: rule.id,
      ruleIndex: rules.findIndex(({ id }) => id === rule.id),
      level,
      message: messageOf(text),
      locations: [{ physicalLocation, logicalLocations }],
      relatedLocations,
      properties: { hotness: finding.hotness, ...timeJson(finding) },
    });
  }
  return {
    tool: { driver: { name: 'faros', version, rules } },
    // Code scanning takes what comes before the last slash as the run's category.
    automationDetails: { id: `faros/${buildLabel(analysis.build)}/` },
    columnKind: 'utf16CodeUnits',
    results,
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
