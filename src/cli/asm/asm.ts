import { findAssembly } from '../../assembly/find.js';
import type { Assembly } from '../../assembly/model.js';
import { loadConfig } from '../../harness/config/parse.js';
import { selectPrograms } from '../../harness/config/select.js';
import { assemblyRows, shareText } from '../../reports/assembly.js';
import { UserError } from '../../support/errors.js';
import { partAtDashes } from '../compile/operands.js';
import { contextOf } from '../harness/context.js';
import { shownPath } from '../input.js';
import { toJson, writeResult, type OutputOptions } from '../output.js';
import { coloursFor } from '../terminal.js';

export interface Options extends OutputOptions<'text' | 'json'> {
  input?: string;
  program?: string;
  variant?: string;
  database?: string;
  compiler?: string;
  compile?: boolean;
  patch?: string;
  addFlag?: string[];
  comparable?: boolean;
}

export async function asmCommand(words: string[], options: Options): Promise<void> {
  const { own, command } = partAtDashes(words);
  const [, file, line, column = 0] = /^(.+?):([1-9]\d*)(?::(\d+))?:?$/.exec(own[0] ?? '') ?? [];
  if (file === undefined || own.length > 1) {
    throw new UserError(
      'Name one loop as FILE:LINE, as in: faros asm solver.c:42. A compile command goes after --.',
    );
  }
  const { input, program, variant: build, database, compiler, patch, format, output } = options;
  const config = input === undefined ? undefined : await loadConfig(input);
  if (config)
    selectPrograms(config, {
      programs: program ? [program] : [],
      variants: build ? [build] : undefined,
    });
  const place = { file, line: Number(line), column: Number(column) };
  const lookup = { command, database, compiler, program, build, config };
  const changes = { patch, flags: options.addFlag, compiles: options.compile };
  const assembly = await findAssembly(
    { ...place, ...lookup, ...changes },
    contextOf(process.cwd()),
  );
  const text = format === 'json' ? toJson({ schema: 1, ...assembly }) : textOf(assembly, options);
  await writeResult(output, text);
}

function textOf(assembly: Assembly, { output, comparable: isComparable }: Options): string {
  const { dim, bold, cyan, green, yellow } = coloursFor(output);
  const tints = {
    note: dim,
    heading: bold,
    source: cyan,
    label: String,
    vector: green,
    scalar: String,
  };
  const rows = assemblyRows(assembly, { shownPath, isComparable });
  const hasShares = !isComparable && rows.some(({ share }) => share !== undefined);
  const lines = rows.map(({ kind, text, share }) => {
    if (text === '') return '';
    const margin = share === undefined ? '' : shareText(share);
    return (hasShares ? `${yellow(margin.padStart(6))} ` : '') + tints[kind](text);
  });
  return `${lines.join('\n')}\n`;
}
