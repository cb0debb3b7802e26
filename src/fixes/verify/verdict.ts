// Puts what a watched run saw into words.
import { codeList } from '../../support/prose.js';
import { plural } from '../../support/text.js';
import type { Verification } from '../trials/model.js';
import type { Checkable } from './model.js';
import type { Fault, Observation } from './record.js';

export interface Checked extends Observation {
  promised: Checkable;
  /** The pointers or values that a fault tells of by number. */
  names: readonly string[];
  /** Of a fault's later and earlier access. */
  lines: (number | undefined)[];
}

/** `ending` completes "The run …". `hasMore` says that the candidate also promises what no run shows. */
export function verificationOf(
  all: readonly Checked[],
  ending: string | undefined,
  hasMore: boolean,
): Verification {
  const iterations = Math.min(...all.map((each) => each.iterations));
  const broken = all.find(({ fault }) => fault);
  if (broken?.fault) return { result: 'broken', text: faultText(broken.fault, broken), iterations };
  const run = ending === undefined ? [] : [`The run ${ending}.`];
  if (iterations === 0)
    return {
      result: 'not-reached',
      text: ['The loop did not run on this input, so nothing was checked.', ...run].join(' '),
      iterations,
    };
  const sentences = [
    `${countText(iterations)}; ${[...new Set(all.map(heldText))].join('; ')}.`,
    ...(all.every(({ later }) => later === 0)
      ? ['No run of the loop had a second iteration.']
      : []),
    ...(all.some(({ forgot }) => forgot)
      ? ['The data outgrew the memory for this check, so iterations far apart were not compared.']
      : []),
    ...run,
    `This speaks for this input only${hasMore ? ', and no run can check the rest of the promise' : ''}.`,
  ];
  return { result: 'holds', text: sentences.join(' '), iterations };
}

function countText(count: number): string {
  if (count < 1e6) return plural(count, 'iteration');
  const [size, word] = count < 1e9 ? [1e6, 'million'] : [1e9, 'billion'];
  return `${(count / size).toFixed(1)} ${word} iterations`;
}

function heldText({ promised }: Checked): string {
  if (promised.kind === 'independence') return "none touched another's data";
  if (promised.kind === 'unchanged') return `${codeList(promised.values)} never changed`;
  return `nothing written was reached both through ${codeList(promised.pointers).replace(/ and (?=`[^`]*`$)/, ' or ')} and in another way`;
}

function faultText(
  { kind, now, earlier, detail }: Fault,
  { names, lines: [line, earlierLine] }: Checked,
): string {
  const at = (known: number | undefined): string =>
    known === undefined ? '' : ` at line ${known}`;
  if (kind === 'changed')
    return `\`${names[detail] ?? ''}\` has changed by the end of iteration ${now}.`;
  if (kind === 'overlap') {
    const pointers = codeList(names.filter((_, index) => index < 32 && (detail >>> index) & 1));
    return `${pointers} overlap: by iteration ${now}${at(line)}, the same memory was reached through each, and written.`;
  }
  const [does, did] = [
    kind === 'reads-written' ? 'reads' : 'overwrites',
    kind === 'writes-read' ? 'read' : 'wrote',
  ];
  return `On this input, iteration ${now} ${does}${at(line)} what iteration ${earlier} ${did}${earlierLine === line ? '' : at(earlierLine)}.`;
}
