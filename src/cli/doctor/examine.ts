// What the doctor finds out. Its fields are the command's JSON.
import { Analysis } from '../../findings/analysis.js';
import { sourceMatcher } from '../../findings/filter.js';
import type { Build } from '../../remarks/builds.js';
import type { Problem } from '../../remarks/model.js';
import { unique } from '../../support/collections.js';
import { messageOf } from '../../support/errors.js';
import {
  type Compiler,
  findCompilers,
  linksOpenMP,
  versionOf,
  writesRemarks,
} from '../../toolchain/compilers.js';
import { isThisMachine, parseEndpoint } from '../explain/endpoint.js';
import { resolverFor } from '../input.js';
import type { InputOptions } from '../options.js';

export interface CompilerHealth extends Compiler {
  /** Absent if it does not start. */
  version: string | undefined;
  linksOpenMP: boolean;
  writesRemarks: boolean;
}

export interface BuildHealth {
  program: string | undefined;
  name: string;
  files: string[];
  remarks: number;
  /** Sources of the project that were found. */
  placed: number;
  unplaced: { file: string; candidates: string[] | undefined }[];
  /** Sources that have changed since the compile. */
  outdated: string[];
  problems: Problem[];
}

export interface ModelHealth {
  /** Its origin alone: a path or a query may hold a secret. */
  endpoint?: string;
  isLocal?: boolean;
  problem?: string;
  model: string | undefined;
  hasKey: boolean;
}

export async function examineCompilers(): Promise<CompilerHealth[]> {
  const examine = async (compiler: Compiler): Promise<CompilerHealth> => ({
    ...compiler,
    version: await versionOf(compiler.command),
    linksOpenMP: await linksOpenMP(compiler),
    writesRemarks: await writesRemarks(compiler),
  });
  return Promise.all((await findCompilers()).map(examine));
}

export async function examineBuild(build: Build, options: InputOptions): Promise<BuildHealth> {
  const isWanted = sourceMatcher(options);
  const analysis = await Analysis.of(build, resolverFor(options), {
    wants: (source) => source.key !== '' && !source.isSystem && isWanted(source),
  });
  const sources = analysis.sources();
  const outdated = [];
  for (const source of sources) {
    if ((await analysis.compiled(source)).isOutdated) outdated.push(source.key);
  }
  const unplaced = sources.filter(({ path }) => path === undefined);
  return {
    program: build.program,
    name: build.name,
    files: unique(build.files.map(({ path }) => path)),
    remarks: analysis.remarkCount,
    placed: sources.length - unplaced.length,
    unplaced: unplaced.map(({ file, candidates }) => ({ file, candidates })),
    outdated,
    problems: analysis.problems,
  };
}

export function examineModel(): ModelHealth {
  const { FAROS_ENDPOINT: endpoint, FAROS_MODEL: model, FAROS_API_KEY: key } = process.env;
  const settings = { model: model || undefined, hasKey: Boolean(key) };
  try {
    const url = endpoint ? parseEndpoint(endpoint) : undefined;
    return { ...(url && { endpoint: url.origin, isLocal: isThisMachine(url) }), ...settings };
  } catch (error) {
    return { problem: messageOf(error), ...settings };
  }
}
