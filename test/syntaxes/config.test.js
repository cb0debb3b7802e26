import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import yaml from 'js-yaml';
import { looksLikeConfig } from '../../src/harness/config/detect.js';
import { parseConfig } from '../../src/harness/config/parse.js';
import { configJsonSchema } from '../../src/harness/config/schema.js';
import { faros, farosJson, folderWith, root, whateverTheLoad } from '../support/cli.js';

const read = (file) => readFileSync(path.join(root, file), 'utf8');
const { contributes } = JSON.parse(read('package.json'));
const schema = JSON.parse(read(contributes.yamlValidation[0].url));
const snippets = Object.values(JSON.parse(read(contributes.snippets[0].path)));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

/** What the editor inserts if one types `typed` at those tab stops, and accepts the rest. */
function expand({ body }, typed = {}) {
  const values = { 0: '', ...typed };
  return body
    .join('\n')
    .replace(/\$\{(\d):([^}]*)\}/g, (_, stop, text) => (values[stop] ??= text))
    .replace(/\$(\d)/g, (_, stop) => values[stop])
    .replaceAll('\\\\', '\\')
    .replaceAll('\t', '  ');
}

describe('the JSON Schema of configs', () => {
  it('is that of the parser', () => {
    const advice = 'The schema is out of date. Run: npx tsx scripts/schema.js';
    assert.deepEqual(schema, configJsonSchema(), advice);
  });

  it('accepts the examples', () => {
    for (const file of ['examples/faros.yaml', 'examples/mlir/faros.yaml'])
      assert.ok(validate(yaml.load(read(file))), JSON.stringify(validate.errors));
  });
});

describe('the snippets for configs', () => {
  const main =
    '#include <stdio.h>\nint main(void) {\n#pragma omp parallel\n  puts("Time: 0.25");\n}\n';
  const clang = 'clang-19';
  const projects = {
    'faros-source': { typed: { 2: clang }, builds: ['omp', 'seq'] },
    'faros-scaling': { typed: { 2: clang }, builds: ['omp'] },
    'faros-make': {
      typed: { 3: `CC=${clang}` },
      files: { Makefile: 'app: main.o\n\t$(CC) $(LDFLAGS) $^ -o $@\nclean:\n\trm -f app *.o\n' },
      builds: ['omp', 'seq'],
    },
    'faros-cmake': {
      typed: { 3: `CC=${clang}`, 4: 'CFLAGS' },
      files: {
        'CMakeLists.txt':
          'cmake_minimum_required(VERSION 3.13)\nproject(app C)\nadd_executable(app main.c)\n',
      },
      builds: ['omp', 'seq'],
    },
  };

  for (const snippet of snippets) {
    it(`${snippet.prefix} is a config without a problem, which builds and runs`, () => {
      const text = expand(snippet);
      assert.deepEqual(parseConfig(text, 'faros.yaml').problems, []);
      assert.ok(looksLikeConfig(text) && validate(yaml.load(text)));

      const { typed, files, builds } = projects[snippet.prefix];
      const cwd = folderWith({ 'faros.yaml': expand(snippet, typed), 'main.c': main, ...files });
      const { status, stderr } = faros(['-i', 'faros.yaml', '-b', '-r', '1'], { cwd });
      assert.equal(status, 0, stderr);
      assert.doesNotMatch(whateverTheLoad(stderr), /warning/);
      const [program] = farosJson(['-i', 'faros.yaml', '-s'], { cwd }).programs;
      assert.deepEqual(program.builds.map(({ name }) => name).sort(), builds);
    });
  }
});
