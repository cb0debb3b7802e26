// After a fix is applied, a compile of the edited sources stands in for them in their program's build.
import type { Analysis } from '../findings/analysis.js';
import type { Site } from '../findings/digest.js';
import { compareFindings } from '../findings/rank.js';
import type { Listable } from './lists.js';

interface Amendment {
  fresh: Analysis;
  /** The build's first site in the source. Building again replaces it, which ends the amendment. */
  site: Site | undefined;
}

export class Amendments {
  private readonly all = new WeakMap<Analysis, Map<string, Amendment>>();

  set(build: Analysis, key: string, fresh: Analysis | undefined): void {
    const bySource = this.all.get(build) ?? new Map<string, Amendment>();
    this.all.set(build, bySource);
    if (fresh) bySource.set(key, { fresh, site: build.sitesOf(key)[0] });
    else bySource.delete(key);
  }

  /** The compile that stands in for one source of a build. */
  of(build: Analysis, key: string): Analysis | undefined {
    const amendment = this.all.get(build)?.get(key);
    if (!amendment?.fresh.source(key)) return undefined;
    return amendment.site === build.sitesOf(key)[0] ? amendment.fresh : undefined;
  }

  /** The whole build, with its amended sources as they were compiled last. */
  over(build: Analysis): Listable {
    const standIns = new Map<string | undefined, Analysis>();
    for (const key of this.all.get(build)?.keys() ?? []) {
      const fresh = this.of(build, key);
      if (fresh) standIns.set(key, fresh);
    }
    if (standIns.size === 0) return build;
    return {
      remarkCount: build.remarkCount,
      source: (key) => (standIns.get(key) ?? build).source(key),
      compiled: (source) => (standIns.get(source.key) ?? build).compiled(source),
      findings: async (scope) => {
        const lists = [];
        for (const analysis of new Set([build, ...standIns.values()])) {
          const findings = await analysis.findings(scope);
          lists.push(findings.filter(({ path }) => (standIns.get(path) ?? build) === analysis));
        }
        return lists.flat().sort(compareFindings);
      },
    };
  }
}
