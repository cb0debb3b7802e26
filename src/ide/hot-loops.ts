// Where the time goes, for the side bar and the timing panel.
import path from 'node:path';
import type { Analysis } from '../findings/analysis.js';
import type { Change } from '../findings/compare.js';
import { pairSources } from '../findings/compare/pairs.js';
import { type Finding, type Place, labelOf } from '../findings/model.js';
import { hotLoopsIn, hotShare, weightOf } from '../findings/time/model.js';
import { percent, profileText, secondsText } from '../findings/time/words.js';
import { slowdownOf } from '../profile/slowdown.js';
import { describeStaleness } from '../profile/store.js';
import { hoverOf } from '../reports/hover.js';
import * as words from '../reports/slowdown.js';
import { hasFixes } from '../source/languages.js';
import type { SlowdownRow } from '../timing/slowdown-view.js';
import { type Sides, changesIn } from './changes.js';
import { reasonFirst, whereOf } from './lists.js';
import { Placer } from './placing.js';
import type { Profiles } from './profiles.js';
import type { HotList, HotLoop, ListedSlowdown, Target } from './protocol.js';

const mostBars = 8;

/** Whether `faros try` has something to try. It compiles neither Rust nor MLIR. */
export const isFixable = ({ verdict, topic, path: file = '' }: Finding): boolean =>
  verdict !== 'applied' && ['vectorization', 'inlining'].includes(topic) && hasFixes(file);

/** Why a profile that is there is not used. */
function faultOf(analysis: Analysis, profiles: Profiles): string | undefined {
  const state = profiles.stateOf(analysis);
  if (state.state === 'unreadable') return state.message;
  if (state.state !== 'stale') return undefined;
  return `The profile of ${analysis.build.name} is stale: ${describeStaleness(state)}.`;
}

export async function listHotLoops(analysis: Analysis, profiles: Profiles): Promise<HotList> {
  const { times } = analysis;
  const note = times ? profileText(times) : (faultOf(analysis, profiles) ?? '');
  if (!times) return { state: profiles.stateOf(analysis).state, note, loops: [], elsewhere: [] };
  const placers = new Placers(analysis);
  const loops: HotLoop[] = [];
  for (const finding of hotLoopsIn(await analysis.findings())) {
    const placer = await placers.of(finding);
    const target = placer?.targetOf(finding);
    const { locate = () => undefined, isStale } = placer ?? {};
    loops.push({
      share: percent(weightOf(finding.time)),
      where: whereOf(finding, target),
      title: reasonFirst(finding),
      label: labelOf(finding),
      verdict: finding.verdict,
      level: finding.level,
      target,
      markdown: hoverOf(finding, { locate, isStale }).markdown,
      isFixable: isFixable(finding),
    });
  }
  const elsewhere: HotList['elsewhere'] = [];
  for (const other of times.elsewhere.filter(({ share }) => share >= hotShare)) {
    const { name, share } = other;
    elsewhere.push({ name, share: percent(share), target: await placers.targetOf(other) });
  }
  return { state: 'fresh', note, loops, elsewhere };
}

export async function listSlowdown(sides: Sides, profiles: Profiles): Promise<ListedSlowdown> {
  const faults = sides.flatMap((side) => faultOf(side, profiles) ?? []);
  const changes: Change[] = [];
  for (const pair of pairSources(...sides)) changes.push(...(await changesIn(sides, pair)));
  const slowdown = await slowdownOf(sides, changes);
  if (!slowdown) return { faults, targets: [] };
  const placers = [new Placers(sides[0]), new Placers(sides[1])] as const;
  const rows: SlowdownRow[] = [];
  const targets: (Target | undefined)[] = [];
  for (const part of words.rowsOf(slowdown, mostBars)) {
    const { loop, before, after, difference, isClear, change } = part;
    const target = loop && (await placers[loop.side].targetOf(loop));
    targets.push(target);
    rows.push({
      where: target ? whereOf({}, target) : words.partName(part, (file) => path.basename(file)),
      hasSource: target !== undefined,
      bars: [before, after].map((bar) => ({ ...bar, text: secondsText(bar.seconds) })),
      difference: words.differenceText(difference),
      direction: !isClear ? 'unclear' : difference.seconds > 0 ? 'slower' : 'faster',
      cause: change?.title ?? '',
    });
  }
  const [sentence, caveat] = [words.slowdownSentence(slowdown), words.slowdownCaveat(slowdown)];
  return { view: { names: slowdown.names, sentence, caveat, rows }, faults, targets };
}

/** One placer for each source of a build, made when it is first needed. */
class Placers {
  private readonly made = new Map<string, Placer>();

  constructor(private readonly analysis: Analysis) {}

  async of({ path: file }: Pick<Place, 'path'>): Promise<Placer | undefined> {
    const source = file === undefined ? undefined : this.analysis.source(file);
    if (!source) return undefined;
    const placer = this.made.get(source.key) ?? new Placer(await this.analysis.compiled(source));
    this.made.set(source.key, placer);
    return placer;
  }

  async targetOf(place: Place): Promise<Target | undefined> {
    return (await this.of(place))?.targetOf(place);
  }
}
