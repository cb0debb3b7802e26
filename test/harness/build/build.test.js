import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, realpathSync, statSync, cpSync, readFileSync } from 'node:fs';
import yaml from 'js-yaml';
import { clangVersions } from '../../support/compilers.js';
import { program, project, script } from '../project.js';
import { faros, folderWith } from '../../support/cli.js';

const clang = 'clang-19 -O2 -fsave-optimization-record';
const sources = {
  'main.c': 'int main(void) { return 0; }\n',
  'extra.c': 'int extra(int x) { return x + 1; }\n',
};
const compiled = (build, changes) => ({ p: program({ build, measure: undefined, ...changes }) });
const functionsIn = (text) =>
  [...new Set([...text.matchAll(/^Function: +(\w+)/gm)].map(([, name]) => name))].sort();

describe('a build', () => {
  it('gets only the remarks that it wrote', () => {
    const work = project(
      compiled(
        {
          both: `${clang} -c main.c extra.c && ${clang} *.o -o app`,
          one: `${clang} -c main.c && ${clang} main.o -o app`,
        },
        { clean: 'rm -f *.o' },
      ),
      sources,
    );
    for (let round = 0; round < 2; round++) {
      work.ok('-b');
      assert.deepEqual(functionsIn(work.read('reports/p/both.opt.yaml')), ['extra', 'main']);
      assert.deepEqual(functionsIn(work.read('reports/p/one.opt.yaml')), ['main']);
    }
  });

  it('keeps the remarks of the objects that it did not have to compile again', () => {
    const Makefile = `app: main.o extra.o\n\t${clang} $^ -o $@\n%.o: %.c\n\t${clang} -c $<\n`;
    const work = project(compiled({ seq: 'make' }), { ...sources, Makefile });
    work.ok('-b');
    work.ok('-b');
    assert.deepEqual(functionsIn(work.read('reports/p/seq.opt.yaml')), ['extra', 'main']);
    work.write('extra.c', 'int renamed(void) { return 1; }\n');
    work.ok('-b');
    assert.deepEqual(functionsIn(work.read('reports/p/seq.opt.yaml')), ['main', 'renamed']);
    assert.equal(JSON.parse(work.read('reports/p/seq.compile_commands.json')).length, 2);
  });

  it('keeps the folder of each compile, its statistics and its facts, in a path with a space', () => {
    const command = `mkdir -p ../out && cd lib && ${clang} -save-stats -c main.c -o ../../out/m.o && ${clang} ../../out/m.o -o ../app`;
    const work = project(
      compiled({ seq: command }, { build_dir: 'src' }),
      { 'src/lib/main.c': sources['main.c'] },
      'my work',
    );
    work.ok('-b');
    const [part] = JSON.parse(work.read('reports/p/seq.origins.json')).parts;
    assert.deepEqual([part.file, part.directory], ['../../out/m.opt.yaml', '../../src/lib']);
    assert.deepEqual(Object.keys(yaml.load(work.read('reports/p/seq.stats.yaml'))), [
      'src/lib/main.stats',
    ]);

    const { facts } = work.details('seq');
    const tool = (name, ...args) => String(execFileSync(name, [...args, work.at('bin/p/seq/app')]));
    assert.equal(facts.textBytes, Number(/^\.text +(\d+)/m.exec(tool('size', '-A'))[1]));
    assert.equal(facts.executableHash, tool('sha256sum').split(' ')[0]);
    assert.equal(facts.executableBytes, statSync(work.at('bin/p/seq/app')).size);
    assert.match(facts.compiler, /clang version 19/);
    assert.ok(facts.compileSeconds > 0);
  });

  for (const version of clangVersions) {
    it(`is the same with its compiles recorded by clang ${version}`, () => {
      const cc = `clang-${version} -Werror -g`;
      const steps = [
        `${cc} -E extra.c -o extra.i`,
        `${cc} -M extra.c -MF extra.d`,
        `${cc} -c -- main.c`,
        `${cc} main.o -o app`,
      ];
      const work = project(compiled({ seq: steps }), sources);
      work.ok('-b');
      const [compile, ...others] = JSON.parse(work.read('reports/p/seq.compile_commands.json'));
      assert.deepEqual(
        [compile.directory, compile.file, others],
        [realpathSync(work.folder), 'main.c', []],
      );
      assert.doesNotMatch(compile.arguments.join(' '), /cdb|unused-arguments/);
      execFileSync('sh', ['-ec', steps.join('\n')], { cwd: work.folder });
      assert.equal(work.read('bin/p/seq/app'), work.read('app'));
    });
  }

  it("keeps the user's own CCC_OVERRIDE_OPTIONS", () => {
    const work = project(compiled({ seq: 'clang-19 -O2 main.c -o app' }), sources);
    work.ok('-b', { CCC_OVERRIDE_OPTIONS: '# +-fsave-optimization-record' });
    assert.deepEqual(functionsIn(work.read('reports/p/seq.opt.yaml')), ['main']);
  });

  it('goes without recording for a clang that rejects it', () => {
    const old = `case $CCC_OVERRIDE_OPTIONS in *unused*) echo "error: unsupported option '--start-no-unused-arguments'"; exit 1; esac`;
    const work = project(compiled({ seq: [old, script('true')] }));
    work.ok('-b');
    assert.ok(work.has('bin/p/seq/app'));
  });

  it("leaves out CMake's own probes", () => {
    const cmake =
      'cmake -B out -DCMAKE_C_COMPILER=clang-19 -DCMAKE_C_FLAGS="-O2 -Werror -fsave-optimization-record"';
    const files = { ...sources, 'CMakeLists.txt': 'project(a C)\nadd_executable(app main.c)\n' };
    const work = project(
      compiled({ seq: [cmake, 'cmake --build out'] }, { copy: ['out/app'] }),
      files,
    );
    work.ok('-b');
    const { parts } = JSON.parse(work.read('reports/p/seq.origins.json'));
    assert.deepEqual(
      parts.map(({ file, directory }) => [file, directory]),
      [['../../out/CMakeFiles/app.dir/main.c.opt.yaml', '../../out']],
    );
    assert.equal(JSON.parse(work.read('reports/p/seq.compile_commands.json')).length, 1);
  });

  it('that fails leaves the last good files, and tells the editor where the error is', async () => {
    const work = project(compiled({ seq: `cd lib && ${clang} main.c -o ../app` }), {
      'lib/main.c': sources['main.c'],
    });
    work.ok('-b');
    const files = () => ['bin/p/seq/app', 'reports/p/seq.opt.yaml'].map(work.read);
    const before = files();
    work.write('lib/main.c', 'int main(void) {\n  return nope;\n}\n');
    const { status, events } = work.start('-b');
    assert.equal(await status, 1);
    assert.deepEqual(files(), before);
    const errors = events.filter(({ type }) => type === 'error');
    assert.match(errors[0].message, /^p: The build of p · seq exited with status 1\./);
    assert.deepEqual(
      events.filter((event) => event.type !== 'progress' && !errors.includes(event)),
      [
        { type: 'compiling', scope: 'p · seq' },
        {
          type: 'compiler-message',
          scope: 'p · seq',
          severity: 'error',
          path: work.at('lib/main.c'),
          line: 2,
          column: 10,
          message: "use of undeclared identifier 'nope'",
        },
      ],
    );
  });

  it('installs all of copy or none of it', () => {
    const copy = ['app', 'in/a.txt', './tables/big'];
    const work = project({ p: program({ copy }) }, { 'in/a.txt': 'a', 'tables/big/t': 't' });
    work.ok('-b');
    work.ok('-b');
    assert.deepEqual(readdirSync(work.at('bin/p/seq'), { recursive: true }).sort(), [
      'a.txt',
      'app',
      'tables',
      'tables/big',
      'tables/big/t',
    ]);

    work.configure({ p: program({ build: { seq: script('echo new') }, copy: ['app', 'gone'] }) });
    assert.match(work.faros('-b').stderr, /The build left no .*gone/);
    assert.match(work.read('bin/p/seq/app'), /1\.25/);
    assert.deepEqual(readdirSync(work.at('bin/p')).sort(), ['omp', 'seq']);
  });

  it('is warned of when its executable is that of another', () => {
    const work = project({ p: program({ build: { seq: script('true'), omp: 'true' } }) });
    assert.match(work.ok('-b').stderr, /seq and omp have identical executables/);
    assert.doesNotMatch(project({ p: program() }).ok('-b').stderr, /identical/);
  });
});

describe('a copy of a built project', () => {
  it("does not get the original's remarks too", () => {
    const build = {
      seq: 'clang-19 -O2 -fsave-optimization-record -c main.c && clang-19 main.o -o app',
    };
    const work = project({ p: program({ build }) }, { 'main.c': 'int main(void) { return 0; }\n' });
    work.ok('-b');
    const copy = folderWith();
    cpSync(work.folder, copy, { recursive: true });
    assert.equal(faros(['-i', 'faros.yaml', '-b'], { cwd: copy }).status, 0);
    const merged = 'reports/p/seq.opt.yaml';
    assert.equal(readFileSync(`${copy}/${merged}`, 'utf8').length, work.read(merged).length);
  });
});
