// A build's findings for the side bar: ranked, filtered and capped.
import path from 'node:path';
import type { Analysis } from '../findings/analysis.js';
import { type Filter, findingMatcher, scopeOf } from '../findings/filter.js';
import {
  type Finding,
  type Place,
  type Titled,
  functionsOf,
  isActionable,
} from '../findings/model.js';
import { weightOf } from '../findings/time/model.js';
import { percent } from '../findings/time/words.js';
import { hoverOf } from '../reports/hover.js';
import { getOrAdd, groupBy } from '../support/collections.js';
import { Placer } from './placing.js';
import type {
  Capped,
  Counts,
  FindingList,
  ListedFinding,
  MissingSource,
  Target,
} from './protocol.js';

const mostListed = 200;

/** What the lists need of a build. */
export type Listable = Pick<Analysis, 'findings' | 'source' | 'compiled' | 'remarkCount'>;

/** `stencil.c:21`, with the line as it is now. */
export function whereOf({ file = '', line }: Place, target: Target | undefined): string {
  if (target) return `${path.basename(target.path)}:${target.line + 1}`;
  return line === undefined ? '' : `${path.win32.basename(file)}:${line}`;
}

/** A narrow side bar cuts off the end of a row, and the reason is what tells rows apart. */
export function reasonFirst({ headline, obstacle }: Titled): string {
  return obstacle === undefined ? headline : `${obstacle} · ${headline}`;
}

export async function countsOf(analysis: Listable): Promise<Counts> {
  const findings = await analysis.findings();
  return {
    actionable: findings.filter(isActionable).length,
    vectorized: findings.filter((f) => f.topic === 'vectorization' && f.verdict === 'applied')
      .length,
    remarks: analysis.remarkCount,
  };
}

export async function listFindings(analysis: Listable, filter: Filter): Promise<FindingList> {
  const findings = (await analysis.findings(scopeOf(filter))).filter(findingMatcher(filter));
  const placers = new Map<string, Promise<Placer | undefined>>();
  const list = async (finding: Finding): Promise<ListedFinding> => {
    const placer = await getOrAdd(placers, finding.path ?? '', async () => {
      const source = finding.path === undefined ? undefined : analysis.source(finding.path);
      return source && new Placer(await analysis.compiled(source));
    });
    const { title, topic, verdict, level } = finding;
    const target = placer?.targetOf(finding);
    const { markdown } = hoverOf(finding, { locate: placer?.locate ?? (() => undefined) });
    const share = finding.time ? `${percent(weightOf(finding.time))} · ` : '';
    const [where, summary] = [whereOf(finding, target), share + reasonFirst(finding)];
    return { title, summary, topic, verdict, level, target, where, markdown };
  };
  const placed = (test: (finding: Finding) => boolean): Promise<Capped<ListedFinding>> =>
    capped(
      findings.filter((finding) => finding.path !== undefined && test(finding)),
      list,
    );
  const unplaced = groupBy(
    findings.filter((finding) => finding.path === undefined),
    (finding) => `${finding.file} ${functionsOf(finding)[0]}`,
  );
  return {
    actionable: await placed(isActionable),
    quiet: await placed(({ level }) => level === 'quiet'),
    applied: await placed(({ level }) => level === 'applied'),
    minor: await placed(({ level }) => level === 'minor'),
    unplaced: await capped([...unplaced.values()], async (same) => {
      const [first] = same as [Finding];
      const { file = '' } = first;
      return {
        function: functionsOf(first)[0] ?? '',
        source: { file, candidates: analysis.source(file)?.candidates ?? [] },
        findings: await Promise.all(same.slice(0, 20).map(list)),
      };
    }),
  };
}

async function capped<Item, Listed>(
  all: readonly Item[],
  list: (item: Item) => Promise<Listed>,
): Promise<Capped<Listed>> {
  const items: Listed[] = [];
  for (const item of all.slice(0, mostListed)) items.push(await list(item));
  return { items, total: all.length };
}

export function missingSources(analysis: Analysis): MissingSource[] {
  const missing = analysis.sources().filter((s) => s.key && !s.path && !s.isSystem);
  return missing.map(({ file, candidates = [] }) => ({ file, candidates }));
}
