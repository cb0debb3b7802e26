// Folds a run's samples into distinct stacks, so that memory follows the code and not the run's length.
import { getOrAdd } from '../../support/collections.js';
import { Binary } from './binary.js';
import { FrameTable, type Rule, type Slot } from './frames.js';

const PAGE = 4096;
const DEEPEST = 64;
/** AArch64 signs return addresses in their upper bits. */
const ADDRESS_BYTES = 6;

/** One instruction of one binary, in whichever process. */
export interface SampledInstruction {
  binary: Binary;
  /** The file's own. Absent if the file cannot be read. */
  address?: number;
}

interface KnownSite extends SampledInstruction {
  id: number;
  rule?: Rule | null;
}

/** The sampled instruction, and then the call in each caller. */
export interface Stack {
  sites: SampledInstruction[];
  samples: number;
}

export interface Mapping {
  start: number;
  size: number;
  offset: number;
  binary: Binary;
  /** From when it holds. */
  time: number;
}

/** A thread's registers, and the bytes from its stack pointer upwards. */
export interface Snapshot {
  pc: number;
  sp: number;
  fp: number;
  /** AArch64's link register. */
  lr?: number;
  stack: Buffer;
}

export interface Moment {
  process: number;
  thread: number;
  time: number;
}

interface Space {
  mappings: Mapping[];
  /** The mappings that ever held a page, the latest first. */
  pages: Map<number, Mapping[]>;
  parent?: { process: number; time: number };
}

export const kernel = Binary.unread('[kernel]');
export const timerItself = Binary.unread('[timer]');
const nowhere = Binary.unread('[unknown]');

export class Tally {
  samples = 0;
  readonly stacks = new Map<string, Stack>();
  private readonly threads = new Map<number, number>();
  private readonly spaces = new Map<number, Space>();
  private readonly sites = new Map<Binary, Map<number, KnownSite>>();
  private readonly tables = new Map<Binary, FrameTable>();
  private siteCount = 0;

  map(process: number, mapping: Mapping): void {
    const space = this.spaceOf(process);
    space.mappings.push(mapping);
    space.pages.clear();
  }

  /** A forked process starts with its parent's mappings. */
  fork(process: number, parent: number, time: number): void {
    this.spaceOf(process).parent = { process: parent, time };
  }

  /** `code` is a snapshot to unwind, or the sampled address and then the return addresses. */
  add(moment: Moment, code: Snapshot | readonly number[], isInKernel = false): void {
    const found =
      'pc' in code
        ? this.unwind(moment, code)
        : code.map((address, depth) => this.siteAt(moment, depth === 0 ? address : address - 1));
    if (isInKernel) found.unshift(this.siteOf(kernel, 0));
    // Recursion makes stacks without number, and only a call's innermost occurrence matters.
    const sites = found.filter((site, depth) => found.indexOf(site) === depth);
    const key = sites.map(({ id }) => id).join();
    getOrAdd(this.stacks, key, () => ({ sites, samples: 0 })).samples++;
    this.threads.set(moment.thread, (this.threads.get(moment.thread) ?? 0) + 1);
    this.samples++;
  }

  /** Those with a tenth of the busiest one's samples, which leaves out shells and helper threads. */
  get busyThreads(): number {
    const counts = [...this.threads.values()];
    const most = counts.reduce((a, b) => Math.max(a, b), 0);
    return counts.filter((count) => count >= most / 10).length;
  }

  tableOf(binary: Binary): FrameTable {
    return getOrAdd(this.tables, binary, () => new FrameTable(binary));
  }

  private unwind(moment: Moment, snapshot: Snapshot): KnownSite[] {
    const { stack } = snapshot;
    let { sp, lr } = snapshot;
    let fp: number | undefined = snapshot.fp;
    let base: number | undefined;
    const load = (address: number | undefined): number | undefined => {
      const at = (address ?? 0) - snapshot.sp;
      return at >= 0 && at + 8 <= stack.length ? stack.readUIntLE(at, ADDRESS_BYTES) : undefined;
    };
    const addressOf = (slot: Slot | 'lost'): number | undefined => {
      if (slot === 'lost') return undefined;
      const from = slot.from === 'sp' ? sp : slot.from === 'fp' ? fp : base;
      if (from === undefined) return undefined;
      return slot.isIndirect ? load(from + slot.offset) : from + slot.offset;
    };
    let site = this.siteAt(moment, snapshot.pc);
    const sites = [site];
    while (site.address !== undefined && sites.length < DEEPEST) {
      if (site.rule === undefined)
        site.rule = this.tableOf(site.binary).ruleAt(site.address) ?? null;
      const { rule } = site;
      base = rule?.base && addressOf(rule.base);
      if (!rule || base === undefined || base < sp) break;
      const caller = rule.returnAddress ? load(addressOf(rule.returnAddress)) : lr;
      if (!caller) break;
      // After a function's last pop, the tables still name the slot, which then lies below the stack.
      const slot = rule.framePointer && addressOf(rule.framePointer);
      if (rule.framePointer && (slot === undefined || slot >= sp)) fp = load(slot);
      [sp, lr] = [base, undefined];
      // A return address lies after its call, perhaps on the next line.
      sites.push((site = this.siteAt(moment, caller - 1)));
    }
    return sites;
  }

  private siteAt({ process, time }: Moment, address: number): KnownSite {
    const page = Math.floor(address / PAGE);
    for (let generation = 0; generation < DEEPEST; generation++) {
      const space = this.spaceOf(process);
      const candidates = getOrAdd(space.pages, page, () =>
        space.mappings
          .filter(({ start, size }) => address >= start && address < start + size)
          .sort((a, b) => b.time - a.time),
      );
      for (const { start, offset, binary, time: since } of candidates) {
        if (since <= time) return this.siteOf(binary, address - start + offset);
      }
      if (!space.parent) break;
      ({ process, time } = space.parent);
    }
    return this.siteOf(nowhere, 0);
  }

  private siteOf(binary: Binary, offset: number): KnownSite {
    const sites = getOrAdd(this.sites, binary, () => new Map<number, KnownSite>());
    return getOrAdd(sites, binary.isReadable ? offset : 0, () => ({
      id: this.siteCount++,
      binary,
      address: binary.addressAt(offset),
    }));
  }

  private spaceOf(process: number): Space {
    return getOrAdd(this.spaces, process, () => ({ mappings: [], pages: new Map() }));
  }
}
