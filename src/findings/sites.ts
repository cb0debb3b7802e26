// The sites of one source. Every remark of a build passes through here, so it builds no text keys.
import { remarkMessage } from '../remarks/message.js';
import { type Remark, argOf, keepUndecoded } from '../remarks/model.js';
import type { RemarkFile, Resolution } from '../remarks/paths.js';
import type { Instance } from './templates/model.js';
import { spillsOf, topicOf } from './topics.js';

/** Equal remarks at one position. */
export interface Site {
  /** The first of them. */
  remark: Remark;
  /** For the vectorizer's outcome, the reasons that came before it. */
  reasons: readonly Remark[];
  count: number;
  /** The first few functions that they were in. */
  functions: string[];
  hotness: number | undefined;
  from: RemarkFile;
  isLinkTime: boolean;
  variant: string;
  /** `#line` gives its number to several lines of the source, or to none. */
  isLineUncertain?: boolean;
  /** Set if the loop is a template's. The remark then stands at the call, where that is known. */
  instance?: Instance;
}

/** A source file that remarks name. Remarks with no position share the one with the key ''. */
export interface Source extends Resolution {
  /** Its path, or the compiler's name for it if it was not found. */
  key: string;
  file: string;
}

type Occurrence = Pick<Site, 'remark' | 'reasons' | 'from' | 'isLinkTime'>;

/** The sites of one pass, name and tag at one position. They differ in their `variant`. */
interface Slot extends Pick<Remark, 'pass' | 'name' | 'tag'> {
  line: number;
  isLinkTime: boolean;
  sites: Site[];
}

const mostFunctions = 12;
/** A call in a template has a callee for each instantiation. The first few stand for the rest. */
const mostCallees = 8;

export class SourceSites {
  /** In the order in which they were first seen. */
  private readonly slots: Slot[] = [];
  private readonly byPosition = new Map<number | string, Slot[]>();
  private listed: readonly Site[] | undefined;

  constructor(readonly source: Source) {}

  all(): readonly Site[] {
    return (this.listed ??= this.slots.flatMap(({ sites }) => sites));
  }

  /** Counts a remark in its site. Remarks that differ in `apart` never share one. */
  add(occurrence: Occurrence, apart?: string): Site {
    const { remark, reasons, from, isLinkTime } = occurrence;
    const { sites } = this.slotOf(occurrence, apart);
    const isFull =
      sites.length >= (this.source.isSystem ? 1 : mostCallees) &&
      topicOf(remark) !== 'vectorization';
    const variant = isFull ? '' : variantOf(occurrence);
    let site = isFull ? sites.at(-1) : sites.find((known) => known.variant === variant);
    if (!site) {
      // prettier-ignore
      site = { remark: keepUndecoded(remark), reasons, from, isLinkTime, variant, count: 0, functions: [], hotness: undefined };
      sites.push(site);
      this.listed = undefined;
    }
    site.count++;
    const { hotness } = remark;
    if (hotness !== undefined) site.hotness = Math.max(site.hotness ?? 0, hotness);
    if (site.functions.length >= mostFunctions) return site;
    const owner = remark.function;
    const isNamed = owner !== '' && owner !== '<unknown function>';
    if (isNamed && !site.functions.includes(owner)) site.functions.push(owner);
    return site;
  }

  private slotOf({ remark, isLinkTime }: Occurrence, apart: string | undefined): Slot {
    const { pass, name, tag, location } = remark;
    const line = location?.line ?? 0;
    // Positions that share this number differ in their lines.
    const position = location && this.source.key ? line * 1021 + location.column : remark.function;
    const key = apart === undefined ? position : `${position} ${apart}`;
    let slots = this.byPosition.get(key);
    if (!slots) this.byPosition.set(key, (slots = []));
    for (const slot of slots) {
      const isSame = slot.name === name && slot.pass === pass && slot.tag === tag;
      if (isSame && slot.isLinkTime === isLinkTime && (slot.line === line || !this.source.key))
        return slot;
    }
    const slot = { pass, name, tag, line, isLinkTime, sites: [] };
    slots.push(slot);
    this.slots.push(slot);
    return slot;
  }
}

/** What tells remarks of one name and position apart, for a person. Costs do not. */
function variantOf({ remark, reasons }: Occurrence): string {
  switch (topicOf(remark)) {
    case 'vectorization':
      return [remark, ...reasons].map((r) => `${r.location?.line} ${remarkMessage(r)}`).join('\n');
    case 'inlining':
      return argOf(remark, 'Callee')?.value ?? '';
    case 'spills':
      return String(spillsOf(remark) > 0);
    case 'hoisting':
      return remark.tag === 'Passed' ? (argOf(remark, 'Inst')?.value ?? '') : '';
    case 'aliasing':
    case 'slp':
      return '';
    default:
      return remark.args.length > 0 ? remarkMessage(remark) : '';
  }
}
