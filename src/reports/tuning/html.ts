// Tuned programs as a page: a file of its own, or with controls, the body of the editor's panel.
import { percent } from '../../findings/time/words.js';
import type { KeptFix, LoopPlace, TunedProgram, Tuning } from '../../fixes/tuning/model.js';
import { escapeHtml } from '../../support/escape.js';
import { proseHtml } from '../../support/prose.js';
import { plural, shorten } from '../../support/text.js';
import { buttonHtml, factsHtml, patchHtml } from '../html/fix.js';
import { htmlNotice, htmlPage } from '../html/page.js';
import {
  type Permission,
  type ShownPath,
  allowingOf,
  factsOf,
  gainText,
  headings,
  headlineOf,
  longestOf,
  loopTimeText,
  permissionsOf,
  shareText,
  stopOf,
  summaryOf,
  whereOf,
  withheldFactsOf,
} from './sentences.js';

/** A longer list of rejected fixes starts folded. */
const mostRejectedShown = 8;

/** A whole page that needs no other file. */
export function tuningHtml(tuning: Tuning, shownPath: ShownPath): string {
  return htmlPage({
    title: `FAROS: ${tuning.programs.map(headlineOf).join('; ')}`,
    body: bodyOf(tuning, shownPath),
    styles: ['tuning.css'],
  });
}

export interface Controls {
  /** By program: the name of its config, if Apply can add the flags there. */
  configs: readonly (string | undefined)[];
}

/** A control names its action and its index, and the article around it names the program. */
export const tuningPanelHtml = (
  tuning: Tuning,
  shownPath: ShownPath,
  controls: Controls = { configs: [] },
): string => bodyOf(tuning, shownPath, controls);

export { permissionsOf };

/** The places that a program's page links to. A link's index is one into this list. */
export const placesIn = ({ loops, kept, unhelped, rejected }: TunedProgram): LoopPlace[] => [
  ...loops,
  ...kept,
  ...unhelped,
  ...rejected,
];

function bodyOf({ programs }: Tuning, shownPath: ShownPath, controls?: Controls): string {
  const articles = programs.map(
    (program, index) =>
      `<article data-program="${index}">${new Article(program, shownPath, controls !== undefined, controls?.configs[index]).html()}</article>`,
  );
  return articles.join('\n');
}

const section = (heading: string, content: string): string =>
  content && `<h2>${heading}</h2>\n${content}`;

const list = (items: readonly string[]): string =>
  items.length === 0 ? '' : `<ul>${items.map((item) => `<li>${item}</li>`).join('\n')}</ul>`;

class Article {
  constructor(
    private readonly program: TunedProgram,
    private readonly shownPath: ShownPath,
    private readonly hasControls: boolean,
    private readonly config: string | undefined,
  ) {}

  html(): string {
    const { program } = this;
    const stop = stopOf(program);
    const unhelped = program.unhelped.map(
      (loop) =>
        `${this.place(loop)} <span class="quiet">${escapeHtml(`${shareText(loop)} · ${loop.title}`)}</span><br>${proseHtml(loop.why)}`,
    );
    // A long table of loops would push the editor's buttons out of sight.
    const loops = section(headings.loops, this.bars());
    return [
      `<h1>${escapeHtml(headlineOf(program))}</h1>`,
      stop === undefined ? '' : htmlNotice(stop),
      factsHtml(summaryOf(program)),
      this.hasControls ? '' : loops,
      section(headings.kept, this.applying() + program.kept.map(this.kept).join('\n')),
      section(headings.flags, this.flags()),
      section(headings.withheld, permissionsOf(program).map(this.withheld).join('\n')),
      this.hasControls ? loops : '',
      section(headings.unhelped, list(unhelped)),
      section(headings.rejected, this.rejected()),
    ].join('\n');
  }

  private place(place: LoopPlace): string {
    const code = `<code>${escapeHtml(whereOf(place, this.shownPath))}</code>`;
    if (!this.hasControls) return code;
    const index = placesIn(this.program).indexOf(place);
    return `<a href="#" data-action="open" data-index="${index}">${code}</a>`;
  }

  private bars(): string {
    const { loops } = this.program;
    if (loops.length === 0) return '';
    const longest = longestOf(loops);
    // The page's policy refuses `style`, and a rectangle's width is an attribute.
    const bar = (kind: string, seconds: number | undefined): string =>
      seconds === undefined
        ? ''
        : `<svg class="${kind}" aria-hidden="true"><rect height="100%" width="${Math.max(0.5, (100 * seconds) / longest).toFixed(1)}%"/></svg>`;
    const rows = loops.map((loop) => {
      const inside = loop.function
        ? ` <span class="quiet">${escapeHtml(shorten(loop.function, 60))}</span>`
        : '';
      const cells = [
        this.place(loop) + inside,
        escapeHtml(percent(loop.share)),
        bar('before', loop.secondsBefore) + bar('after', loop.secondsAfter),
        loopTimeText(loop),
      ];
      return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
    });
    const key = loops.some(({ secondsAfter }) => secondsAfter !== undefined)
      ? '<span class="before">■</span>&nbsp;Before <span class="after">■</span>&nbsp;After'
      : '';
    return `<table class="loops"><tr><th>Loop</th><th>Share</th><th>${key}</th><th>Processor time</th></tr>\n${rows.join('\n')}</table>`;
  }

  private applying(): string {
    const edited = this.program.kept.filter(({ edits }) => edits.length > 0);
    const { config, program } = this;
    if (!this.hasControls || (edited.length === 0 && config === undefined)) return '';
    const code = (text: string): string => `<code>${escapeHtml(text)}</code>`;
    const adding =
      config === undefined
        ? ''
        : `<label><input type="checkbox" name="flags" checked> Add ${code(program.flags.join(' '))} to the build ${code(program.build)} in ${escapeHtml(config)}</label>`;
    const expecting = edited.some(({ isVectorized }) => isVectorized)
      ? '<label title="FAROS then warns when one of these loops is no longer vectorized."><input type="checkbox" name="expect"> Add <code>faros: expect vectorized</code> comments</label>'
      : '';
    return `<p class="row">${buttonHtml('apply', 'Apply Ticked Edits')}${adding}${expecting}</p>
<p class="notice" data-when="partial" hidden>The speed-up was measured with all edits and flags together.</p>
<p role="status"></p>`;
  }

  private readonly kept = (fix: KeptFix, index: number): string => {
    const title = proseHtml(fix.title);
    const head =
      this.hasControls && fix.edits.length > 0
        ? `<label><input type="checkbox" name="fix" value="${index}" checked> ${title}</label>`
        : title;
    return `<section><header><h3>${head}</h3>${this.place(fix)}</header>
${factsHtml(factsOf(fix))}${patchHtml(fix, fix.path)}</section>`;
  };

  private flags(): string {
    const { flags } = this.program;
    if (flags.length === 0) return '';
    const copy = this.hasControls ? buttonHtml('copy', 'Copy Flags', -1, true) : '';
    const rest =
      this.config === undefined
        ? ', and the edits do not add them.'
        : `. Apply adds them to ${escapeHtml(this.config)}; a build that you start yourself needs them too.`;
    return `<p class="row"><code>${escapeHtml(flags.join(' '))}</code>${copy}</p>
<p class="quiet">The speed-up was measured with them${rest}</p>`;
  }

  private readonly withheld = (permission: Permission, index: number): string => {
    const how = this.hasControls
      ? buttonHtml('allow', 'Allow and Tune Again', index, true)
      : `<code>${escapeHtml(allowingOf(permission))}</code>`;
    return `<section><header><h3>${proseHtml(gainText(permission, this.program))}</h3>${how}</header>
${factsHtml(withheldFactsOf(permission, this.shownPath))}</section>`;
  };

  private rejected(): string {
    const items = this.program.rejected.map(
      (fix) =>
        `${this.place(fix)} ${proseHtml(fix.title)}<br><span class="quiet">${proseHtml(fix.why)}</span>`,
    );
    if (items.length <= mostRejectedShown) return list(items);
    return `<details><summary>${plural(items.length, 'fix', 'fixes')}, each with its reason</summary>${list(items)}</details>`;
  }
}
