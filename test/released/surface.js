// Lists all that users of a checkout can rely on, one promise to a line. The checkout must be built.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/cli.js';

export const source = `#include <stdio.h>
__attribute__((noinline)) void put(float *a, int *at, int n) {
  for (int i = 0; i < n; i++) // faros: expect vectorized
    a[i] = 2 * a[at[i]];
}
__attribute__((noinline)) float sum(float *a, int n) {
  float s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}
float a[64];
int at[64];
int main(int n, char **words) {
  put(a, at, n);
  printf("time %f\\n", 1 + sum(a, n));
}
`;

const compile = 'clang-19 -O2 -g -fsave-optimization-record -c a.c';
const config = `p:
  build_dir: .
  build:
    fast: ${compile} -ffast-math && clang-19 a.o -o app
    strict: ${compile} && clang-19 a.o -o app
  copy: [app]
  bin: app
  run: ./app
  measure: time (\\S+)
  threads: [1, 2]
`;
const pair = 'reports/p/fast.opt.yaml reports/p/strict.opt.yaml';

/** In this order, in one folder. */
const uses = [
  '-i faros.yaml -b -r 3 -s --format json',
  '-i faros.yaml -s --format lnt --revision 7',
  '-i faros.yaml -s --format csv',
  '-i faros.yaml -p none -b',
  '-i broken.yaml -b',
  '--no-such-flag',
  'why reports --format json',
  'why missing.opt.yaml',
  `diff ${pair} --fail-on-regression --format json`,
  `diff ${pair} --raw --format json`,
  'count reports --format json',
  'export reports --format json',
  'export reports --format csv',
  'check reports/p/strict.opt.yaml --baseline reports/p/fast.opt.yaml --max-missed vectorization=0 --format json',
  'report reports --format sarif',
  'compile a.c --format json',
  'try a.c:3 -i faros.yaml --fix assume-safety --time -r 3 --variant strict --format json',
  'study a.c --compiler clang-19 --flags=-O1 --flags=-O2 -r 3 --stack frame --format json',
  'init one/b.c --format json',
  'doctor reports --format json',
];

export function commandSurface(checkout) {
  const cwd = folderWith({
    'a.c': source,
    'one/b.c': source,
    'faros.yaml': config,
    'broken.yaml': config.replaceAll('clang-19', 'false'),
  });
  const run = (line) =>
    spawnSync(process.execPath, [path.join(checkout, 'dist', 'faros.cjs'), ...line.split(' ')], {
      cwd,
      encoding: 'utf8',
    });
  const help = run('--help').stdout;
  const commands = help.split('Commands:')[1].match(/(?<=^ {2})(?!help)[a-z]+/gm);
  const lines = [
    ...flagsIn(help).map((flag) => `faros ${flag}`),
    ...commands.flatMap((name) =>
      flagsIn(run(`${name} --help`).stdout).map((flag) => `faros ${name} ${flag}`),
    ),
  ];
  for (const use of uses) {
    const { status, stdout } = run(use);
    const fields = use.endsWith('csv')
      ? stdout
          .split(/\r?\n/)[0]
          .split(',')
          .map((name, index) => `column ${index} ${name}`)
      : stdout && fieldsOf(JSON.parse(stdout));
    lines.push(...[`exits with ${status}`, ...fields].map((line) => `faros ${use}: ${line}`));
  }
  return [...new Set(lines)];
}

/** Each spelling of each option, with whether it takes a value, and each of its choices. */
function flagsIn(help) {
  return help
    .split(/\n(?= {2}-)/)
    .slice(1)
    .flatMap((option) => {
      const [, names, value = ''] = /^ {2}((?:-\w, )?--?[\w-]+)( [<[])?/.exec(option);
      const choices = /choices:\s+((?:"[^"]+",?\s*)+)/.exec(option)?.[1].match(/[^",\s]+/g) ?? [];
      return names
        .split(', ')
        .flatMap((name) => [
          name + (value && ' VALUE'),
          ...choices.map((each) => `${name} ${each}`),
        ]);
    });
}

function fieldsOf(value, at = '') {
  // Whether these lists have entries depends on the machine and its load.
  if (/\.(?:doubts|warnings|outliers)$|^\.advice$/.test(at)) return [`${at} list`];
  if (Array.isArray(value))
    return [`${at || '.'} list`, ...value.flatMap((each) => fieldsOf(each, `${at}[]`))];
  // A field that is null here may have a value elsewhere.
  if (value === null) return [`${at} present`];
  if (typeof value !== 'object') return [`${at} present`, `${at} ${typeof value}`];
  const fields = Object.entries(value).flatMap(([key, each]) => fieldsOf(each, `${at}.${key}`));
  return [`${at || '.'} present`, ...fields];
}

export function manifestSurface(checkout) {
  const read = (file) => JSON.parse(readFileSync(path.join(checkout, file), 'utf8'));
  const { contributes } = read('package.json');
  const settings = [contributes.configuration].flat().flatMap((part) => keysOf(part, 'setting '));
  const tasks = contributes.taskDefinitions.flatMap((task) => keysOf(task, `task ${task.type} `));
  return [
    ...new Set([
      ...contributes.commands.map(({ command }) => `command ${command}`),
      ...Object.values(contributes.views).flatMap((views) => views.map(({ id }) => `view ${id}`)),
      ...contributes.colors.map(({ id }) => `colour ${id}`),
      ...settings,
      ...tasks,
      ...keysOf(read('syntaxes/config.schema.json').additionalProperties, 'config '),
    ]),
  ];
}

/** The keys of a JSON schema, with the types and values that each accepts, and those that may be left out. */
function keysOf(schema, at) {
  const { properties = {}, required = [], anyOf = [], type = [], enum: values = [] } = schema;
  return [
    ...[type].flat().map((name) => `${at}takes ${name}`),
    ...values.map((value) => `${at}takes "${value}"`),
    ...anyOf.flatMap((each) => keysOf(each, at)),
    ...(schema.items ? keysOf(schema.items, `${at}[] `) : []),
    ...Object.entries(properties).flatMap(([key, each]) => [
      ...(required.includes(key) ? [] : [`${at}${key} is optional`]),
      ...keysOf(each, `${at}${key} `),
    ]),
  ];
}
