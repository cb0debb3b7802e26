import path from 'node:path';
import type { Analysis } from '../../findings/analysis.js';
import { compareBuilds } from '../../findings/compare.js';
import { CommandFinder } from '../../harness/lookup/commands.js';
import { databaseBeside, saveDatabase } from '../../harness/lookup/databases.js';
import type { Context } from '../../process/context.js';
import { mergedBuild, type Build } from '../../remarks/builds.js';
import type { RemarkFile } from '../../remarks/paths.js';
import { publishRemarks } from '../../remarks/publish.js';
import { changesText } from '../../reports/changes.js';
import type { CompileJson } from '../../reports/command-json.js';
import { changeJson, findingJson } from '../../reports/findings-json.js';
import { unique, uniqueBy } from '../../support/collections.js';
import { Failure, UserError } from '../../support/errors.js';
import { withScratch } from '../../support/scratch.js';
import { plural } from '../../support/text.js';
import { usesOpenMP, withOpenMP } from '../../toolchain/arguments.js';
import { commandLineOf, describeOrigin, mainSourceOf } from '../../toolchain/command.js';
import type { CompileCommand } from '../../toolchain/command.js';
import { describeDifference } from '../../toolchain/differences.js';
import { collectFromBuild } from '../../toolchain/intercept.js';
import { compileSources } from '../../toolchain/sources.js';
import { analyse, filteredFindings } from '../analyses.js';
import { contextOf } from '../harness/context.js';
import { shownPath } from '../input.js';
import { toJson, writeResult, type OutputOptions } from '../output.js';
import { coloursFor, note } from '../terminal.js';
import { explain } from '../why/why.js';
import { partAtDashes } from './operands.js';

export interface Options extends OutputOptions<'text' | 'json'> {
  database?: string;
  compiler?: string;
  compareOpenmp?: boolean;
  save?: string;
  all?: boolean;
}

export async function compile(words: string[], options: Options): Promise<void> {
  const { own: files, command } = partAtDashes(words);
  const isBuild = files.length === 0 && command.length > 0;
  if (isBuild && (options.compareOpenmp || options.database !== undefined)) {
    throw new UserError(
      '--compare-openmp and --database are for sources. To compare whole builds, write a config: faros init',
    );
  }
  const context = contextOf(process.cwd(), isBuild);
  await withScratch(async (scratch) => {
    if (isBuild) return collect(command, scratch, options, context);
    const commands = await commandsFor(files, command, options, context);
    const run = options.compareOpenmp ? compareOpenMP : compileOnce;
    await run(commands, scratch, options, context);
  });
}

async function commandsFor(
  files: string[],
  command: string[],
  { database, compiler }: Options,
  context: Context,
): Promise<CompileCommand[]> {
  const finder = new CommandFinder({ command, database, compiler, prefer: 'database' }, context);
  const commands = files.length === 0 ? await finder.allCommands() : [];
  for (const file of files) commands.push((await finder.commandsFor(file))[0]);
  for (const how of unique(commands.map((each) => describeOrigin(each, context.root))))
    note(`Compiling ${how}.`);
  return uniqueBy(commands, mainSourceOf);
}

async function collect(
  command: string[],
  scratch: string,
  options: Options,
  context: Context,
): Promise<void> {
  const files = await collectFromBuild(command, scratch, context);
  if (files.length === 0) {
    throw new Failure(
      'The build wrote no remarks. If it was up to date, clean it first. It must compile with clang or GCC, in this folder.',
    );
  }
  note(`The build wrote ${plural(files.length, 'remark file')} beside its objects.`);
  await present(await buildOf('analyzed', files, options), [], options);
}

async function compileOnce(
  commands: CompileCommand[],
  scratch: string,
  options: Options,
  context: Context,
): Promise<void> {
  const { files, failure, used } = await remarksOf(commands, scratch, context);
  if (failure && files.length === 0) throw failure;
  await present(await buildOf('analyzed', files, options), used, options);
  if (failure) throw failure;
}

async function compareOpenMP(
  commands: CompileCommand[],
  scratch: string,
  options: Options,
  context: Context,
): Promise<void> {
  const sides = [];
  for (const isOn of [false, true]) {
    const side = commands.map((command) => ({
      ...command,
      flags: withOpenMP(command.flags, isOn),
    }));
    const { files, failure, used } = await remarksOf(
      side,
      path.join(scratch, String(isOn)),
      context,
    );
    if (failure) throw new Failure(`${isOn ? 'With' : 'Without'} OpenMP, ${failure.message}`);
    const isChanged = commands.some(({ flags }) => usesOpenMP(flags) !== isOn);
    sides.push({ name: isOn ? 'omp' : 'seq', files, used, changed: isChanged ? side : [] });
  }
  const both = sides.flatMap(({ used }) => used);
  const compiles = commands.map((command) => {
    const own = both.filter((each) => mainSourceOf(each) === mainSourceOf(command));
    return {
      ...command,
      differences: uniqueBy(
        own.flatMap(({ differences }) => differences),
        ({ kind }) => kind,
      ),
    };
  });
  const builds: Build[] = [];
  for (const { name, files, changed } of sides)
    builds.push(await buildOf(name, files, options, changed));
  const [seq, omp] = (await analyse(builds, [], {})) as [Analysis, Analysis];
  const { changes } = await compareBuilds(seq, omp);
  const { format, output } = options;
  const result =
    format === 'json'
      ? toJson({
          schema: 1,
          changes: changes.map(changeJson),
          ...factsJson(builds, compiles, options),
        })
      : await changesText(changes, omp, { colours: coloursFor(output), shownPath });
  await writeResult(output, result);
}

/** Both sides of a comparison have most differences in common. */
const told = new Set<string>();

function warnOfDifferences(commands: CompileCommand[], context: Context): void {
  const sentences = commands.flatMap(({ differences }) => differences.map(describeDifference));
  for (const sentence of sentences) {
    if (!told.has(sentence)) context.warn(sentence);
    told.add(sentence);
  }
}

async function remarksOf(
  commands: CompileCommand[],
  folder: string,
  context: Context,
): Promise<{ files: RemarkFile[]; used: CompileCommand[]; failure?: Failure }> {
  const results = await compileSources(commands, folder, context);
  const used = results.map(({ command }) => command);
  warnOfDifferences(used, context);
  for (const { failed, output } of results) if (failed) note(output);
  const files = results.flatMap(({ remarkFiles }) => remarkFiles);
  const names = commands
    .filter((_, index) => results[index]?.failed)
    .map((each) => shownPath(mainSourceOf(each)));
  return names.length === 0
    ? { files, used }
    : { files, used, failure: new Failure(`${names.join(', ')} did not compile.`) };
}

/** `changed` are compiles whose flags are recorded nowhere else. */
async function buildOf(
  name: string,
  files: RemarkFile[],
  { save }: Options,
  changed: CompileCommand[] = [],
): Promise<Build> {
  if (save === undefined) return { id: name, name, files, keptSources: new Map(), problems: [] };
  const target = path.resolve(save, `${name}.opt.yaml`);
  const problems = await publishRemarks(target, files);
  await saveDatabase(databaseBeside(target), changed);
  return { ...mergedBuild(target), problems };
}

async function present(build: Build, commands: CompileCommand[], options: Options): Promise<void> {
  const { format, output, all } = options;
  const [analysis] = (await analyse([build], [], { all })) as [Analysis];
  if (format === 'text') return explain([analysis], { format, output, all });
  const findings = (await filteredFindings(analysis, { all })).map(findingJson);
  await writeResult(
    output,
    toJson({ schema: 1, findings, ...factsJson([build], commands, options) }),
  );
}

function factsJson(builds: Build[], commands: CompileCommand[], { save }: Options): CompileJson {
  const compiles = commands.map((command) => ({
    path: mainSourceOf(command),
    origin: command.origin,
    compiled: describeOrigin(command, process.cwd()),
    command: commandLineOf(command),
    differences: command.differences,
  }));
  return { compiles, saved: save === undefined ? undefined : builds.map(({ id }) => id) };
}
