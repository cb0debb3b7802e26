import yaml from 'js-yaml';
import { UserError, messageOf } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { isMap, readLooseYaml } from '../config/yaml.js';

/** A results file in the shape of LLNL's FAROS: the values by build, by program. */
export type Values = Map<string, Map<string, number[]>>;

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A decimal number, or undefined for any other text. */
export function parseNumber(text: string): number | undefined {
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function unreadable(file: string, reason: string): UserError {
  return new UserError(
    `Cannot read ${file}: ${reason}. It is left as it is: repair it, or move it away.`,
  );
}

export function parseValues(bytes: Buffer, file: string): Values {
  const entriesOf = (value: unknown, what: string): [string, unknown][] => {
    if (value === null || value === undefined) return [];
    if (!isMap(value)) throw unreadable(file, `expected ${what}`);
    return Object.entries(value);
  };
  const listOf = (value: unknown, build: string): number[] => {
    if (value !== null && !Array.isArray(value))
      throw unreadable(file, `expected a list of numbers for ${build}`);
    return (value ?? []).map((item: unknown) => {
      const number =
        typeof item === 'string' ? (parseNumber(item) ?? parseNonFinite(item)) : undefined;
      if (number === undefined)
        throw unreadable(file, `${build} has ${JSON.stringify(item)}, which is no number`);
      return number;
    });
  };
  return new Map(
    entriesOf(parseYaml(bytes, file), 'a program with its builds').map(([program, builds]) => [
      program,
      new Map(
        entriesOf(builds, `the builds of ${program}`).map(([build, list]) => [
          build,
          listOf(list, build),
        ]),
      ),
    ]),
  );
}

function parseYaml(bytes: Buffer, file: string): unknown {
  const { text, encoding } = decodeText(bytes);
  if (encoding === 'utf32') throw unreadable(file, 'it is in UTF-32, not UTF-8');
  let document;
  try {
    document = readLooseYaml(text);
  } catch (error) {
    throw unreadable(file, messageOf(error).split('\n')[0] ?? '');
  }
  // Saving would drop the first of the two.
  const [twice] = document.repeated;
  if (twice) throw unreadable(file, `${twice.join('.')} is given twice`);
  return document.value;
}

/** LLNL's FAROS records `.inf` for a run whose output `measure` did not match. */
function parseNonFinite(text: string): number | undefined {
  if (/^\.nan$/i.test(text)) return NaN;
  if (/^[-+]?\.inf$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

export function formatValues(values: Values): string {
  const plain = [...values].map(([program, builds]) => [program, Object.fromEntries(builds)]);
  return yaml.dump(Object.fromEntries(plain), { noArrayIndent: true, noRefs: true });
}
