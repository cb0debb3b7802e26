// Gives a recording's samples to loops, and names the rest.
import { getOrAdd } from '../support/collections.js';
import { hashOf } from '../support/files.js';
import { compareText } from '../support/text.js';
import type { Elsewhere, Profile, ProfileLoop, ProfileModule } from './model.js';
import { readSpots, type Spot } from './places/code.js';
import { Nests, type Row } from './places/nest.js';
import { isLibrary, mayBeUsers, restOf, type Rest } from './places/rest.js';
import { Sources, type SourceOptions } from './places/sources.js';
import { addTemplateCalls, type CallsIn } from './places/templates.js';
import type { Recording } from './samplers/recording.js';
import type { Binary } from './stacks/binary.js';
import type { SampledInstruction } from './stacks/tally.js';

export interface AttributeOptions extends SourceOptions {
  /** For a binary without line tables, a copy with the same code that has them. */
  copies?: ReadonlyMap<Binary, string>;
  callsIn?: CallsIn;
  /** Whether a library is a product of the build, even if no line table says so. */
  isProject?: (binary: Binary) => boolean;
}

export interface Attribution {
  profile: Profile;
  /** The samples in the program's own binaries that have no source position, by binary. */
  lineless: Map<Binary, number>;
  /** The samples in sources that were not found, by the path in the line tables. */
  missing: Map<string, number>;
}

interface Counts {
  own: number;
  calls: number;
  callees: Map<string, number>;
  total: number;
  vector: number;
  /** Those of `own` of which it is known whether they are in vector code. */
  judged: number;
}

interface Code {
  sampled: Map<number, number>;
  calls: Set<number>;
  spots?: Map<number, Spot>;
}

export async function attribute(
  recording: Recording,
  options: AttributeOptions,
  signal: AbortSignal,
): Promise<Attribution> {
  const { tally, sampler, seconds, wallSeconds, hasStacks } = recording;
  const sources = new Sources(options);
  const isProject = (binary: Binary): boolean =>
    mayBeUsers(binary) && (!isLibrary(binary) || (options.isProject?.(binary) ?? false));
  const codes = codesIn(recording);
  for (const [binary, code] of codes) {
    if (!isProject(binary) && !(mayBeUsers(binary) && binary.mayHaveLines)) continue;
    const file = options.copies?.get(binary) ?? binary.path;
    const sampled = new Set(code.sampled.keys());
    code.spots = await readSpots({ file, sampled, calls: code.calls, sources, signal });
  }
  const spotOf = ({ binary, address }: SampledInstruction): Spot | undefined =>
    address === undefined ? undefined : codes.get(binary)?.spots?.get(address);

  const stacks = [...tally.stacks.values()].map(({ sites, samples }) => ({
    leaf: sites[0],
    levels: sites.map((site): Spot => spotOf(site) ?? { frames: [] }),
    samples,
  }));
  await addTemplateCalls(stacks, tally.samples, sources, options.callsIn);
  const nests = new Nests(sources);
  if (sources.templateLoops.size > 0) for (const { levels } of stacks) nests.learn(levels);

  const rows = new Map<Row, Counts>();
  const rests = new Map<string, { samples: number; hottest: number; rest: Rest }>();
  const [lineless, missing] = [new Map<Binary, number>(), new Map<string, number>()];
  for (const { leaf, levels, samples } of stacks) {
    if (!leaf) continue;
    const spot = spotOf(leaf);
    const nest = nests.of(levels);
    const [first] = nest.rows.map((row) => {
      const counts = getOrAdd(rows, row, () => ({
        own: 0,
        calls: 0,
        callees: new Map<string, number>(),
        total: 0,
        vector: 0,
        judged: 0,
      }));
      counts.total += samples;
      return counts;
    });
    if (first && nest.isOwn) {
      first.own += samples;
      if (spot?.isVector !== undefined) first.judged += samples;
      if (spot?.isVector) first.vector += samples;
      continue;
    }
    const rest = restOf(leaf.binary, spot, nests, isProject(leaf.binary));
    if (first) first.calls += samples;
    if (first) add(first.callees, rest.name, samples);
    const sum = getOrAdd(rests, rest.name, () => ({ samples: 0, hottest: 0, rest }));
    sum.samples += samples;
    if (samples > sum.hottest) [sum.hottest, sum.rest] = [samples, rest];
    if (rest.kind === 'no-lines' || (rest.kind === 'unknown' && spot))
      add(lineless, leaf.binary, samples);
    const outermost = spot?.frames.at(-1);
    if (outermost && !sources.get(outermost.file) && isProject(leaf.binary))
      add(missing, outermost.file, samples);
  }

  const shareOf = (samples: number): number => samples / tally.samples;
  const loops = [...rows].map(
    ([{ source, line, column, function: name }, counts]): ProfileLoop => ({
      ...{ path: source.path, line, column, function: name },
      ...{
        samples: counts.own,
        share: shareOf(counts.own),
        seconds: shareOf(counts.own) * seconds,
      },
      ...{ callSamples: counts.calls, callShare: shareOf(counts.calls) },
      calls: Object.fromEntries(counts.callees),
      ...{ totalSamples: counts.total, totalShare: shareOf(counts.total) },
      vectorShare: counts.judged > 0 ? counts.vector / counts.judged : undefined,
    }),
  );
  const elsewhere = [...rests.values()].map(({ rest, samples }): Elsewhere => ({
    ...rest,
    samples,
    share: shareOf(samples),
  }));
  const isOwn = (binary: Binary, { spots }: Code): boolean =>
    isProject(binary) ||
    [...(spots?.values() ?? [])].some(({ frames }) =>
      frames.some((each) => nests.userSourceOf(each)),
    );
  const modules: ProfileModule[] = [];
  for (const [binary, code] of codes) {
    if (!isOwn(binary, code)) continue;
    const addresses = [...code.sampled].sort(([a], [b]) => a - b);
    modules.push({ path: binary.path, hash: await hashOf([binary.path]), addresses });
  }
  const profile: Profile = {
    ...{ sampler, takenAt: new Date().toISOString(), samples: tally.samples, seconds, wallSeconds },
    ...{ threads: tally.busyThreads, hasStacks, modules },
    loops: loops.sort(
      (a, b) =>
        b.samples - a.samples ||
        b.totalSamples - a.totalSamples ||
        compareText(a.path, b.path) ||
        a.line - b.line,
    ),
    elsewhere: elsewhere.sort((a, b) => b.samples - a.samples || compareText(a.name, b.name)),
    sources: Object.fromEntries([...rows.keys()].map(({ source }) => [source.path, source.hash])),
  };
  return { profile, lineless, missing };
}

function add<Key>(counts: Map<Key, number>, key: Key, samples: number): void {
  counts.set(key, (counts.get(key) ?? 0) + samples);
}

function codesIn({ tally }: Recording): Map<Binary, Code> {
  const codes = new Map<Binary, Code>();
  for (const { sites, samples } of tally.stacks.values()) {
    for (const [depth, { binary, address }] of sites.entries()) {
      if (address === undefined) continue;
      const code = getOrAdd(codes, binary, (): Code => ({ sampled: new Map(), calls: new Set() }));
      if (depth === 0) add(code.sampled, address, samples);
      else code.calls.add(address);
    }
  }
  return codes;
}
