// Keeps each build's stored profile joined with its findings, for as long as it is fresh.
import type { Analysis } from '../findings/analysis.js';
import { type StoredProfile, loadProfile } from '../profile/store.js';
import { profilePathOf } from '../remarks/origins.js';
import { timesOf } from '../profile/times.js';
import { stampOf } from '../support/files.js';

/** A build's profile, without its samples. */
export type ProfileState =
  | { state: 'fresh' | 'absent' }
  | Omit<Extract<StoredProfile, { state: 'stale' }>, 'profile'>
  | Extract<StoredProfile, { state: 'unreadable' }>;

interface Known {
  state: ProfileState;
  /** The files that decided it, and their stamps at the time. */
  files: string[];
  stamp: string;
}

const stampOfAll = (files: readonly string[]): string => files.map(stampOf).join();

export class Profiles {
  private readonly known = new WeakMap<Analysis, Known>();

  /** `isWanted` tells the sources that no setting leaves out. */
  constructor(private readonly isWanted: (path: string) => boolean) {}

  stateOf(analysis: Analysis): ProfileState {
    return this.known.get(analysis)?.state ?? { state: 'absent' };
  }

  /** Reads the profile again if it or its build changed, and says whether there is news. */
  async update(analysis: Analysis): Promise<boolean> {
    const { id, program } = analysis.build;
    const known = this.known.get(analysis);
    if (program === undefined || (known && known.stamp === stampOfAll(known.files))) return false;
    const own = [id, profilePathOf(id)];
    const before = stampOfAll(own);
    const stored = await loadProfile(id);
    const { profile, ...state } = { profile: undefined, ...stored };
    const modules = profile?.modules.map(({ path }) => path) ?? [];
    const stamp = [before, ...modules.map(stampOf)].join();
    this.known.set(analysis, { state, files: [...own, ...modules], stamp });
    const times = stored.state === 'fresh' ? timesOf(stored.profile) : undefined;
    const loops = times?.loops.filter(({ path }) => this.isWanted(path)) ?? [];
    if (times || analysis.times) analysis.setTimes(times && { ...times, loops });
    return state.state !== 'absent' || (known !== undefined && known.state.state !== 'absent');
  }
}
