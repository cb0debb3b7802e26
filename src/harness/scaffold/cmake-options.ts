// The cache variables that a CMake project needs, or by which it chooses a programming model or MPI.
import { unique } from '../../support/collections.js';
import type { Configured } from './configure.js';
import { isMpiSwitch, isOpenMPSwitch, isOpenMPValue } from './names.js';
import type { BuildOption } from './plan.js';

const switchesOf = ({ cache }: Configured): [string, string][] =>
  [...cache]
    .filter(([name, { type }]) => type === 'BOOL' && !name.startsWith('CMAKE_'))
    .map(([name, { value }]) => [name, value]);

export const openMPSwitchesOf = (configured: Configured): string[] =>
  switchesOf(configured)
    .map(([name]) => name)
    .filter(isOpenMPSwitch);

/** `text` is that of the top CMakeLists.txt. */
export function cmakeOptions(configured: Configured, text: string): BuildOption[] {
  // The builds are timed as one process.
  const mpi = switchesOf(configured)
    .filter(([name, value]) => isMpiSwitch(name) && /^(?:on|true|yes|y|1)$/i.test(value))
    .map(([name]) => ({ name, value: 'OFF', values: ['OFF', 'ON'] }));
  const models = [...configured.cache].flatMap(([key, { value: list }]) => {
    const values = list.split(';');
    const value = key.endsWith('-STRINGS') && values.find(isOpenMPValue);
    return value ? [{ name: key.replace(/-STRINGS$/, ''), value, values }] : [];
  });
  return [...mpi, ...models, ...requiredOptions(configured, text)];
}

/** A variable that the error names and the project tests, with the values of a list that it printed. */
function requiredOptions({ error = '', output }: Configured, text: string): BuildOption[] {
  const name = error
    .match(/\b[A-Z][A-Z\d_]+\b/g)
    ?.find((word) =>
      new RegExp(
        `\\bif\\s*\\(\\s*(?:NOT\\s+(?:DEFINED\\s+)?${word}\\b|"?(?:\\$\\{)?${word}\\}?"?\\s+STREQUAL)`,
        'i',
      ).test(text),
    );
  if (name === undefined) return [];
  const compared = [
    ...text.matchAll(new RegExp(`\\b${name}\\}?"?\\s+STREQUAL\\s+"?([\\w+.-]+)`, 'g')),
  ];
  const lists = output
    .split('\n')
    .filter((line) => line.toUpperCase().includes(name))
    .flatMap((line) => line.match(/[\w+.-]+(?:(?:;|, ?|\|)[\w+-]+)+/g) ?? []);
  const listed = lists.flatMap((list) => list.split(/;|, ?|\|/));
  const known = [listed, compared.map(([, value = '']) => value)];
  const values = unique(
    known.find((each) => each.some(isOpenMPValue)) ?? known.find((each) => each.length > 0) ?? [],
  );
  const value =
    values.find(isOpenMPValue) ?? values.find((each) => /^(?:serial|seq|cpu|host)$/i.test(each));
  return [{ name, value: value ?? '', values }];
}
