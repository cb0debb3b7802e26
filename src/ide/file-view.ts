// What the editor draws in one source: squiggles, labels and hovers.
import { type Change, namesOf } from '../findings/compare.js';
import { anchorsOf } from '../findings/compare/pairs.js';
import { fateOf } from '../findings/compare/rules.js';
import { isOnLoopHeader } from '../findings/composition.js';
import type { Source } from '../findings/digest.js';
import { unmetExpectations } from '../findings/expectations.js';
import {
  type Finding,
  type Statement,
  idOf,
  isActionable,
  isMiss,
  labelOf,
  marks,
} from '../findings/model.js';
import { isHot, weightOf } from '../findings/time/model.js';
import { percent } from '../findings/time/words.js';
import { type HoverContext, hoverOf } from '../reports/hover.js';
import { languageOf } from '../source/languages.js';
import { groupBy } from '../support/collections.js';
import { shorten } from '../support/text.js';
import { type Sides, changesIn, twinOf } from './changes.js';
import type { Choice } from './choice.js';
import { isFixable } from './hot-loops.js';
import { Placer } from './placing.js';
import type { FileView, HoverAction, Label, Span, Spot, Squiggle, Target } from './protocol.js';

/** VS Code draws 500 markers in a file, for all extensions together. */
const mostSquiggles = 100;
const longestCause = 300;

interface Placed {
  finding: Finding;
  head: Span;
  regression: Change | undefined;
}

export class SourceView {
  private constructor(
    private readonly choice: Choice,
    private readonly source: Source,
    private readonly placer: Placer,
    private readonly placed: Placed[],
    private readonly errors: Squiggle[],
  ) {}

  /** `text` is the editor's. Without it, the file is read. */
  static async of(choice: Choice, source: Source, text?: string): Promise<SourceView> {
    const { shown, other, isBaseline } = choice;
    const compiled = await shown.compiled(source);
    const placer = new Placer(compiled, text);
    const twin = other && isBaseline ? twinOf(source, shown, other) : undefined;
    const changes = other && twin ? await changesIn([other, shown], [twin, source]) : [];
    const lost = new Map(
      changes.flatMap((c) => (c.change === 'lost' && c.after ? [[idOf(c.after), c]] : [])),
    );
    const others = (await shown.findingsOf(source)).filter((finding) => !lost.has(idOf(finding)));
    const findings = [...[...lost.values()].flatMap(({ after }) => after ?? []), ...others];
    const placed = findings.flatMap((finding) => {
      const head = placer.headOf(finding);
      return head ? [{ finding, head, regression: lost.get(idOf(finding)) }] : [];
    });
    const held = [...findings, ...(await shown.findingsOfCallers(source))];
    const unmet = compiled.text && unmetExpectations(compiled.text, compiled.loops, held);
    const errors = (unmet ?? []).flatMap(({ line, message }): Squiggle[] => {
      const span = placer.spanOf({ line }, Infinity);
      return span
        ? [{ ...span, severity: 'error', message, code: 'expectation', related: [] }]
        : [];
    });
    return new SourceView(choice, source, placer, placed, errors);
  }

  squiggles(): Squiggle[] {
    const squiggles = this.squiggled().map(({ finding, head, regression }): Squiggle => {
      const isWarning = (regression ?? finding.level === 'failed') && !this.placer.isStale;
      return {
        ...head,
        severity: isWarning ? 'warning' : 'information',
        message:
          (regression ?? finding).title +
          (this.placer.isStale ? ' (edited since the compile)' : ''),
        code: finding.topic,
        related: this.causesOf(finding).map(({ reason, target }) => ({
          ...target,
          message: shorten(reason.message, longestCause),
        })),
      };
    });
    return [...this.errors, ...squiggles];
  }

  async full(canExplain: boolean): Promise<FileView> {
    const otherOf = await this.others();
    const squiggled = new Set(this.squiggled());
    const spots = this.placed.map((placed): Spot => {
      const { finding, head, regression } = placed;
      const actions: HoverAction[] = [];
      if (isFixable(finding)) actions.push('try-fixes');
      if (regression) actions.push('compare-builds');
      if (finding.loop && languageOf(finding.path ?? '') !== 'rust') actions.push('show-assembly');
      if (canExplain && isMiss(finding)) actions.push('explain');
      const { locate, isStale } = this.placer;
      const context = { locate, isStale, other: otherOf(finding, regression) };
      const diagnostic = squiggled.has(placed) && {
        statements: this.causesOf(finding)
          .map(({ reason }) => reason)
          .filter(({ message }) => message.length <= longestCause),
        namesOther: regression !== undefined,
      };
      return {
        spans: [head, ...this.placer.surroundingsOf(finding)],
        line: head.line + 1,
        ...hoverOf(finding, context),
        ...(diagnostic && { underDiagnostic: hoverOf(finding, { ...context, diagnostic }) }),
        actions,
        isFixable: isFixable(finding),
      };
    });
    return { squiggles: this.squiggles(), labels: this.labels(), spots };
  }

  private squiggled(): Placed[] {
    return this.placed
      .filter(({ finding, regression }) => regression ?? isActionable(finding))
      .slice(0, mostSquiggles);
  }

  /** The reasons that point away from the loop's header. Its diagnostic links to them. */
  private causesOf(finding: Finding): { reason: Statement; target: Target }[] {
    const causes = finding.reasons.filter((reason) => !isOnLoopHeader(reason, finding));
    return causes.slice(0, 3).flatMap((reason) => {
      const target = this.placer.targetOf(reason);
      return target ? [{ reason, target }] : [];
    });
  }

  /** One for each line: its weightiest finding, and a loop's verdict before its details. */
  private labels(): Label[] {
    return [...groupBy(this.placed, ({ head }) => head.line)].flatMap(([line, same]): Label[] => {
      const fate = fateOf(same.map(({ finding }) => finding));
      const first =
        same.find(({ finding, regression }) => regression ?? finding.level === 'failed') ??
        same.find(({ finding }) => finding === fate) ??
        same.find(({ finding }) => finding.level !== 'quiet') ??
        same.find(({ finding: { time } }) => time?.isLead && isHot(time));
      if (!first) return [];
      const { finding, regression } = first;
      const { verdict, level, time } = finding;
      const full = regression ? `${marks[verdict]} ${regression.title}` : labelOf(finding);
      const share = time && time.aroundLine === undefined ? `${percent(weightOf(time))} ` : '';
      const text = share + shorten(full.replace(/[\s\p{Cc}]+/gu, ' '), 80);
      if (this.placer.isStale) return [{ line, verdict, text: `${text} (edited)`, tone: 'quiet' }];
      if (regression ?? level === 'failed') return [{ line, verdict, text, tone: 'regression' }];
      const tone = isActionable(finding) ? 'missed' : level === 'applied' ? 'applied' : 'quiet';
      return [{ line, verdict, text, tone }];
    });
  }

  /** Finds a loop's verdict in the other build. */
  private async others(): Promise<
    (finding: Finding, regression?: Change) => HoverContext['other']
  > {
    const { shown, other } = this.choice;
    const twin = other && twinOf(this.source, shown, other);
    if (!other || !twin) return () => undefined;
    const [theirs, ours] = anchorsOf(await other.compiled(twin), await shown.compiled(this.source));
    const there = groupBy(await other.findingsOf(twin), theirs);
    const [build] = namesOf(...([other, shown] as Sides));
    return (finding, regression) => {
      if (!regression && fateOf([finding]) !== finding) return undefined;
      const before = regression?.before ?? fateOf(there.get(ours(finding)) ?? []);
      return { build, finding: before };
    };
  }
}
