// One build is shown at a time. This says which, and which other it is held against.
import type { Analysis } from '../findings/analysis.js';
import { isVariant } from '../findings/compare/studies.js';
import type { ConfigInfo, Selection } from './protocol.js';
import type { Workspace } from './workspace.js';

export interface Choice {
  shown: Analysis;
  /** The build to compare with. */
  other: Analysis | undefined;
  /** Whether `other` is the reference, so that what `shown` lacks is a regression. */
  isBaseline: boolean;
}

const isCalled =
  (word: string) =>
  (analysis: Analysis): boolean =>
    new RegExp(`(?:^|[/_.-])${word}$`).test(analysis.build.name);

export class Chooser {
  selection: Selection = {};
  configs: ConfigInfo[] = [];

  /** The builds in the order of their configs, then those of no config, and then those of studies. */
  ordered(workspace: Workspace): Analysis[] {
    const ids = this.configs.flatMap(({ built }) =>
      Object.values(built).flatMap((b) => Object.values(b.ids)),
    );
    const rank = ({ build }: Analysis): number => ids.indexOf(build.id) + 1 || Infinity;
    return workspace
      .analyses()
      .sort((a, b) => Number(isVariant(a)) - Number(isVariant(b)) || rank(a) - rank(b) || 0);
  }

  /** The choice for one source, or for the workspace as a whole. */
  choose(workspace: Workspace, source?: string): Choice | undefined {
    const hasSource = (analysis: Analysis | undefined): boolean =>
      analysis !== undefined && (source === undefined || analysis.source(source) !== undefined);
    const candidates = this.ordered(workspace).filter(hasSource);
    const familyOf = ({ build }: Analysis): Analysis[] =>
      candidates.filter((other) => other.build.program === build.program);
    const selected = workspace.analysis(this.selection.shown);
    const [first] = candidates;
    const shown = hasSource(selected)
      ? selected
      : (candidates.find(({ build }) => build.name === selected?.build.name) ??
        (first && defaultOf(familyOf(first))));
    if (!shown) return undefined;
    const chosen = shown === selected ? workspace.analysis(this.selection.baseline) : undefined;
    if (chosen && chosen !== shown) return { shown, other: chosen, isBaseline: true };
    // Folders that no config ties together may be a debug and a release build: no regression there.
    const family = familyOf(shown);
    const reference = family.find(isCalled('seq')) ?? (shown.build.program ? family[0] : undefined);
    if (reference !== shown)
      return { shown, other: reference, isBaseline: reference !== undefined };
    return {
      shown,
      other: defaultOf(family.filter((other) => other !== shown)),
      isBaseline: false,
    };
  }
}

function defaultOf(family: readonly Analysis[]): Analysis | undefined {
  // A study's variants are experiments. That -O1 loses against -O2 is nothing to warn of unasked.
  if (family.some(isVariant)) return family[0];
  const weight = ({ build, remarkCount }: Analysis): number => (build.program ? 0 : remarkCount);
  // The last of a program's builds; of other folders, the one that was optimized most.
  return family.find(isCalled('omp')) ?? family.toSorted((a, b) => weight(a) - weight(b)).at(-1);
}
