// Why comparing two builds may show nothing: the difference that was meant never reached the code.
import type { CodeFacts } from './model.js';

export interface Sameness {
  builds: [string, string];
  isSameCode: boolean;
  /** The one of the two that was meant to have OpenMP, and has none. */
  lacksOpenMP?: string;
}

interface NamedCode {
  name: string;
  code: CodeFacts | undefined;
}

export function samenessOf(a: NamedCode, b: NamedCode): Sameness | undefined {
  if (!a.code || !b.code) return undefined;
  const isSameCode = a.code.hash === b.code.hash;
  // If both lack it, OpenMP is not what is being compared.
  const [lacking, other] = [a, b].filter(({ code }) => code?.openmp === 'missing');
  const lacksOpenMP = other ? undefined : lacking?.name;
  if (!isSameCode && lacksOpenMP === undefined) return undefined;
  return { builds: [a.name, b.name], isSameCode, lacksOpenMP };
}

/** Such as `omp has no OpenMP parallel region`, with no full stop. */
export function samenessText({ builds, isSameCode, lacksOpenMP }: Sameness): string {
  const same = `${builds.join(' and ')} have the same code`;
  if (lacksOpenMP === undefined) return same;
  return `${isSameCode ? `${same}: ` : ''}${lacksOpenMP} has no OpenMP parallel region`;
}

export function samenessAdvice({ lacksOpenMP }: Sameness): string {
  return lacksOpenMP === undefined
    ? 'If they should differ, check that the flags and edits reach the compiler, and that clean removes the objects.'
    : 'Check that the OpenMP flag reaches the compiler, and that no #ifdef or build option leaves the directives out.';
}

/** What stands above a list of changes, or in its place. Empty if the list speaks for itself. */
export function changesVerdict(count: number, sameness: Sameness | undefined): string {
  if (sameness) return `${samenessText(sameness)}. ${samenessAdvice(sameness)}`;
  return count === 0 ? 'No loop changed between these builds.' : '';
}
