// A loop's machine code as text, for a terminal and for the editor. syntaxes/assembly colours it.
import path from 'node:path';
import type { Assembly, ShownCopy, ShownInstruction } from '../assembly/model.js';
import { plural, shorten } from '../support/text.js';

export interface AssemblyRow {
  kind: 'note' | 'heading' | 'source' | 'label' | 'vector' | 'scalar';
  text: string;
  /** The source line that it is or was made from. */
  line?: number;
  /** Its part of the samples in all copies, from 0 to 1. Absent without samples. */
  share?: number;
  /** Absent for the rows before the first copy. */
  copy?: ShownCopy;
  mnemonic?: string;
  /** Side by side, the other listing has no such instruction here. */
  isDifferent?: boolean;
}

export interface AssemblyStyle {
  shownPath: (file: string) => string;
  /** Leaves out what would differ between two equal loops: addresses and line numbers. */
  isComparable?: boolean;
}

const roleTitles: Record<ShownCopy['role'], string> = {
  main: 'Main copy',
  remainder: 'Remainder',
  fallback: 'Scalar fallback',
  'no-loop': 'No loop is left',
  outside: 'Outside the copies',
};

const note = (text: string): AssemblyRow => ({ kind: 'note', text: text && `; ${text}` });

export const shareText = (share: number): string => `${(100 * share).toFixed(1)}%`;

export function assemblyRows(assembly: Assembly, style: AssemblyStyle): AssemblyRow[] {
  const { copies, source, line, profileSamples } = assembly;
  const total = copies.reduce((sum, { samples = 0 }) => sum + samples, 0);
  const place = `${style.shownPath(assembly.path)}${style.isComparable ? '' : `:${line}`}`;
  const lead = [
    originText(assembly, style),
    ...assembly.notes,
    profileSamples !== undefined && samplesText(total, profileSamples),
    copies.length === 0 &&
      'The compiler made no code for this loop: it is unused, not instantiated, or optimized away.',
    copies.some(({ instructions }) => instructions.some(({ isVector }) => isVector)) &&
      '◆ marks an instruction that works on several elements at once.',
  ];
  const rows: AssemblyRow[] = [
    { ...note(`${place}  ${shorten(source[line] ?? '', 100)}`), line },
    ...lead.flatMap((text) => (text ? note(text) : [])),
    ...copies.flatMap((copy) =>
      copyRows(copy, assembly, total, style).map((row) => ({ ...row, copy })),
    ),
  ];
  return rows.map((row) => ({ ...row, text: row.text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ') }));
}

function originText({ origin, binary, compiled }: Assembly, { shownPath }: AssemblyStyle): string {
  return binary !== undefined && origin.kind === 'build'
    ? `${origin.program} · ${origin.build}, read from ${shownPath(binary)}.`
    : `Compiled ${compiled}.`;
}

function samplesText(total: number, all: number): string {
  if (total === 0) return `None of the profile's ${plural(all, 'sample')} lies in this code.`;
  return `Percentages are of its ${plural(total, 'sample')}, of ${all} in the profile.`;
}

function copyRows(
  copy: ShownCopy,
  { source }: Assembly,
  total: number,
  { isComparable }: AssemblyStyle,
): AssemblyRow[] {
  const shareOf = ({ samples }: { samples?: number }): number | undefined =>
    samples ? samples / total : undefined;
  const call = copy.inlinedAt && !isComparable ? `, inlined at ${shortPlace(copy.inlinedAt)}` : '';
  const rows: AssemblyRow[] = [
    note(''),
    {
      kind: 'heading',
      text: `;; ${roleTitles[copy.role]}, in ${shorten(copy.function, 200)}${call}`,
      share: shareOf(copy),
    },
    ...factsOf(copy).map(note),
  ];
  const width = copy.instructions.at(-1)?.address.toString(16).length ?? 0;
  let shownLine: number | undefined;
  for (const instruction of copy.instructions) {
    const { address, label, line, isVector } = instruction;
    if (instruction.followsGap) rows.push({ kind: 'note', text: '    ...' });
    if (label) rows.push({ kind: 'label', text: `${label}:` });
    if (line !== undefined && line !== shownLine) {
      const text = `    ; ${isComparable ? '' : `${line}  `}${shorten(source[line] ?? '', 120)}`;
      rows.push({ kind: 'source', text, line: (shownLine = line) });
    }
    const start = isComparable ? '' : `${address.toString(16).padStart(width)}  `;
    const text = `    ${start}${isVector ? '◆' : ' '} ${isComparable ? instruction.text : withOrigin(instruction)}`;
    const [mnemonic] = instruction.text.split(' ');
    rows.push({
      kind: isVector ? 'vector' : 'scalar',
      text,
      mnemonic,
      line,
      share: shareOf(instruction),
    });
  }
  return rows;
}

function factsOf({ instructions, vectorBits, scalarCalls, role }: ShownCopy): string[] {
  const vectors = instructions.filter(({ isVector }) => isVector).length;
  const bits = vectorBits > 0 ? ` of up to ${vectorBits} bits` : '';
  const kinds = vectors === 0 ? 'all scalar' : `${vectors} on vectors${bits}`;
  const facts = [`${plural(instructions.length, 'instruction')}, ${kinds}.`];
  if (role === 'no-loop')
    facts.push('These are from its lines: it was unrolled whole, merged or replaced.');
  if (role === 'outside')
    facts.push('These prepare the copies, or do the iterations that they leave over.');
  if (vectorBits > 0 && scalarCalls.length > 0)
    facts.push(`It has scalar calls: ${shorten(scalarCalls.join(', '), 200)}.`);
  return facts;
}

function withOrigin({ text, inlinedFrom }: ShownInstruction): string {
  if (!inlinedFrom) return text;
  return `${text.padEnd(44)} ; ${shortPlace(inlinedFrom)}`;
}

const shortPlace = ({ file, line }: { file: string; line: number }): string =>
  `${path.basename(file)}:${line}`;
