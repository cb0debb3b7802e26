import { readFile } from 'node:fs/promises';
import { splitWords } from '../process/words.js';
import { UserError, messageOf, whyUnreadable } from '../support/errors.js';
import { decodeText, splitLines } from '../support/text.js';

/** One way to optimize a study's source. It becomes a build. */
export interface Variant {
  name: string;
  /** `flags` go to the compiler. `passes` go to opt, between clang's front end and its back end. */
  kind: 'flags' | 'passes';
  /** As typed, without the name. */
  text: string;
  args: string[];
}

/** A variant as typed, or a file of them. */
export interface VariantSource {
  kind: Variant['kind'] | 'file';
  text: string;
}

type Draft = Omit<Variant, 'name'> & { name?: string };

const NAMED = /^(\w[\w.+-]{0,60})\s*=\s*(.*)$/s;
const LONGEST_NAME = 32;

export async function readVariants(sources: VariantSource[]): Promise<Variant[]> {
  const drafts: Draft[] = [];
  for (const { kind, text } of sources)
    drafts.push(...(kind === 'file' ? await draftsIn(text) : [draftOf(text, kind)]));
  const taken = drafts.flatMap(({ name }) => name?.toLowerCase() ?? []);
  const twice = taken.find((name, index) => taken.indexOf(name) !== index);
  if (twice !== undefined) throw new UserError(`Two variants are named ${twice}.`);
  return drafts.map((draft, index) => {
    if (draft.name !== undefined) return { ...draft, name: draft.name };
    let name = slugOf(draft.text);
    if (name === '' || name.length > LONGEST_NAME) name = `${draft.kind}-${index + 1}`;
    // Without regard to case, as some file systems are.
    while (taken.includes(name.toLowerCase())) name = `${name}-${index + 1}`;
    taken.push(name.toLowerCase());
    return { ...draft, name };
  });
}

/** `-O3 -march=native` is `O3_march=native`. */
function slugOf(text: string): string {
  return text
    .replace(/,\s+/g, ',')
    .replace(/(^|\s)-+/g, ' ')
    .replace(/[^\w.,=+-]+/g, '_')
    .replace(/^[_.]+|_+$/g, '');
}

async function draftsIn(file: string): Promise<Draft[]> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new UserError(`Cannot read the variants in ${file}: ${whyUnreadable(error)}.`);
  });
  const drafts = splitLines(decodeText(bytes).text).flatMap((line, index) => {
    const text = line.replace(/(^|\s)#.*/, '').trim();
    try {
      return text === '' ? [] : draftOf(text);
    } catch (error) {
      throw new UserError(`${file}:${index + 1}: ${messageOf(error)}`);
    }
  });
  if (drafts.length === 0) throw new UserError(`${file} lists no variant. Write one on each line.`);
  return drafts;
}

/** Flags begin with a dash, after their name if they have one. Anything else is a pipeline. */
export function kindOfVariant(typed: string): Variant['kind'] {
  return typed.trim().replace(NAMED, '$2').startsWith('-') ? 'flags' : 'passes';
}

function draftOf(typed: string, given?: Variant['kind']): Draft {
  const [, name, text = typed.trim()] = NAMED.exec(typed.trim()) ?? [];
  const kind = given ?? kindOfVariant(typed);
  const words = splitWords(text);
  if (kind === 'flags') return { name, kind, text, args: words };
  const pipeline = words
    .filter((word) => !word.startsWith('-'))
    .join(',')
    .replace(/,{2,}/g, ',')
    .replace(/\(,/g, '(')
    .replace(/,(?=\)|$)/g, '');
  const options = words.filter((word) => word.startsWith('-'));
  return { name, kind, text, args: [...options, ...(pipeline ? [`-passes=${pipeline}`] : [])] };
}
