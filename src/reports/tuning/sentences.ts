// The sentences about a tuned program that all its views share. Code is in `backticks`.
import { percent, secondsText } from '../../findings/time/words.js';
import type {
  KeptFix,
  LoopPlace,
  TunedLoop,
  TunedProgram,
  UntimedPermission,
  WithheldPermission,
} from '../../fixes/tuning/model.js';
import { codeList } from '../../support/prose.js';
import { plural } from '../../support/text.js';
import { formatValue } from '../../timing/format.js';
import { formatInterval } from '../../timing/verdict.js';
import { placeText } from '../places.js';
import { type Fact, outputText } from '../trial/sentences.js';

export type ShownPath = (path: string) => string;

export const headings = {
  loops: 'Time in each loop',
  kept: 'What was kept',
  flags: 'Flags to add to the build',
  withheld: 'What more you could allow',
  unhelped: 'Hot loops that nothing helped',
  rejected: 'Rejected',
} as const;

export const whereOf = ({ path, line }: LoopPlace, shownPath: ShownPath): string =>
  placeText({ path, line }, shownPath);

/** `45 s`, `3 min 20 s`. */
export function durationText(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  const [minutes, rest] = [Math.floor(whole / 60), whole % 60];
  return [minutes > 0 && `${minutes} min`, rest > 0 && `${rest} s`].filter(Boolean).join(' ');
}

export function headlineOf({ name, build, outcome, speedup }: TunedProgram): string {
  const label = `${name} · ${build}`;
  if (outcome === 'faster') return `${label} runs ${speedup.toFixed(2)}× as fast`;
  return outcome === 'no-gain' ? `Nothing made ${label} faster` : `No gain is proven for ${label}`;
}

const stops = {
  budget: 'The budget ran out before all fixes were tried. A larger one may find more.',
  cancel: 'The tuning was cancelled. This is what it had proven by then.',
};

/** Why the result may not be all there is to gain. */
export const stopOf = ({ stopped }: TunedProgram): string | undefined => stopped && stops[stopped];

/** How sure the speed-up is, and what became of the output. */
export function summaryOf(program: TunedProgram): Fact[] {
  const { outcome, speedup, interval, timing, output, kept, rejected, loops, seconds } = program;
  const facts: Fact[] = [];
  if (outcome === 'faster' && interval) {
    const text = `${speedup.toFixed(2)}×, and ${formatInterval(interval)}× with 95% confidence.`;
    facts.push({ label: 'Speed-up', text, tone: 'good' });
  }
  if (outcome === 'faster' && timing) {
    const value = (amount: number): string => `${formatValue(amount)} ${timing.unit}`.trim();
    const text = `${value(timing.before)} before and ${value(timing.after)} after. Each is the mean of ${plural(timing.runs, 'run')} that played no part in choosing the fixes.`;
    facts.push({ label: 'Measured', text });
  }
  if (outcome === 'faster' && output) {
    const text = `${output.isSame && output.difference ? 'Within the tolerance. ' : ''}${outputText(output)}`;
    facts.push({ label: 'Output', text, tone: output.isSame ? undefined : 'bad' });
  }
  const tried = plural(kept.length + rejected.length, 'fix', 'fixes');
  const text = `${tried} for ${plural(loops.length, 'loop')}, in ${durationText(seconds)}.`;
  return [...facts, { label: 'Looked at', text }];
}

/** `1.10 s → 0.32 s`. */
export function loopTimeText({
  secondsBefore,
  secondsAfter,
}: Pick<TunedLoop, 'secondsBefore' | 'secondsAfter'>): string {
  const after = secondsAfter === undefined ? '' : ` → ${secondsText(secondsAfter)}`;
  return `${secondsText(secondsBefore)}${after}`;
}

/** The time that a full bar stands for. */
export const longestOf = (loops: readonly TunedLoop[]): number =>
  Math.max(...loops.flatMap((loop) => [loop.secondsBefore, loop.secondsAfter ?? 0])) || 1;

export const shareText = ({ share }: { share: number }): string => `${percent(share)} of the time`;

/** What a kept fix gained, what the user takes on with it, and how that was checked. */
export function factsOf(fix: KeptFix): Fact[] {
  const { result, promise, promises, verification, allowed, flags } = fix;
  const facts: Fact[] = [
    { label: 'Result', text: `${result}. Time in the loop: ${loopTimeText(fix)}.` },
    { label: 'You promise', text: promise },
  ];
  if (verification) {
    const holds = verification.result === 'holds';
    const label = holds ? 'Checked' : 'Not confirmed';
    facts.push({ label, text: verification.text, tone: holds ? 'good' : 'bad' });
  }
  if (allowed.length > 0) {
    const text = `You allowed ${codeList(allowed)}, whose promise no run confirmed.`;
    facts.push({ label: 'Not checked', text });
  }
  if (promises.length === 0)
    facts.push({ label: 'Checked', text: 'This fix cannot change the results.', tone: 'good' });
  if (flags.length > 0) facts.push({ label: 'Needs', text: `${codeList(flags)} in the build.` });
  return facts;
}

export type Permission = WithheldPermission | UntimedPermission;

/** Those with a measured gain come first. */
export const permissionsOf = ({ withheld, untimed = [] }: TunedProgram): Permission[] => [
  ...withheld,
  ...untimed,
];

/** With `reassociate`, 1.40 times more. */
export function gainText(permission: Permission, { outcome }: TunedProgram): string {
  const names = codeList(permission.names);
  if ('share' in permission) {
    const what = permission.works ? 'compile as intended, and were not timed' : 'were not tried';
    return `With ${names}, fixes for ${shareText(permission)} ${what}`;
  }
  return `With ${names}, about ${permission.gain.toFixed(2)} times ${outcome === 'faster' ? 'more' : 'as fast'}`;
}

export function withheldFactsOf(permission: Permission, shownPath: ShownPath): Fact[] {
  const { promise, loops, flags } = permission;
  const output = 'gain' in permission && permission.output;
  const places = loops.map((loop) => whereOf(loop, shownPath)).join(', ');
  const facts: (Fact | false | undefined)[] = [
    { label: 'You would promise', text: promise },
    loops.length > 0 && { label: 'gain' in permission ? 'Helps' : 'For', text: places },
    flags.length > 0 && { label: 'Needs', text: `${codeList(flags)} in the build.` },
    output && { label: 'Output', text: outputText(output), tone: 'bad' },
  ];
  return facts.flatMap((fact) => fact || []);
}

/** The options of `faros tune` that grant a permission. */
export const allowingOf = ({ names }: Permission): string =>
  names.map((name) => `--allow ${name}`).join(' ');
