import * as z from 'zod';
import { splitWords } from '../../process/words.js';
import { messageOf } from '../../support/errors.js';
import { compileMeasure, compilePattern } from './pattern.js';

// Scalars reach the schema as the text that was typed, so that `2019.10` and `007` stay as they are.

const expected = (what: string): { error: string } => ({ error: `Expected ${what}.` });

const text = (what: string): z.ZodType<string> =>
  z.string(expected(what)).regex(/\S/, expected(what));

/** For the JSON Schema, whose users see `input: 500` as a number. */
const scalar = (what: string): z.ZodType<string> =>
  z.union([z.string(), z.number()], expected(what)).transform(String);

const oneOrMore = <T>(item: z.ZodType<T>, what: string): z.ZodType<T[]> =>
  z
    .union([item, z.array(item)], expected(what))
    .transform((value) => (Array.isArray(value) ? value : [value]));

const numeric = (schema: z.ZodNumber): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' && /\d/.test(value) ? Number(value) : value),
    schema,
  );

const count = (least: number): z.ZodType<number> => {
  const error = expected(`a whole number, ${least} or more`);
  return numeric(z.int(error).min(least, error));
};

const commands = oneOrMore(z.string(), 'a shell command, or a list of them').transform((list) =>
  list.filter((command) => command.trim() !== ''),
);

/** Names of programs and builds become names of folders. */
const FOLDER_NAME = /^(?!\.)[^/\\]{1,150}$/;
export const FOLDER_NAME_RULE =
  'This name becomes a folder name: it needs 1 to 150 characters, with no slash, backslash or control character, and no dot in front.';

export function isFolderName(name: string): boolean {
  return FOLDER_NAME.test(name) && !/\p{Cc}/u.test(name);
}

const pattern = (compile: (source: string) => RegExp): z.ZodString =>
  z.string(expected('a regular expression in quotes')).superRefine((source, context) => {
    try {
      if (source !== '') compile(source);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
    }
  });

const seconds = expected('a number of seconds above 0');

const words = z.string().transform((text, context) => {
  try {
    return splitWords(text);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return [];
  }
});

const slurm = z.strictObject(
  {
    partition: scalar("a partition's name").optional().describe('The partition to submit to.'),
    account: scalar("an account's name").optional().describe('The account to charge.'),
    time: scalar('a time limit, such as 90 or 1:30:00')
      .optional()
      .describe("The job's time limit: minutes, or hours:minutes:seconds."),
    options: oneOrMore(
      words,
      'options for sbatch, such as [--constraint=skylake], with each quote closed',
    )
      .transform((lists) => lists.flat())
      .optional()
      .describe('Further options for sbatch.'),
  },
  expected('a map with only partition, account, time and options'),
);

export const tagsSchema = oneOrMore(scalar('a tag'), 'a list of tags');

export const programSchema = z.object(
  {
    fetch: commands
      .nullish()
      .describe(
        'Shell command that gets the sources, run once in repos/. Leave it out for your own project.',
      ),
    tags: tagsSchema.nullish().describe('Names by which -t selects this program.'),
    build_dir: text('a folder').describe(
      'The folder in which clean and build run: under repos/, or relative to this file if there is no fetch.',
    ),
    output_dir: text("a folder's name")
      .refine(
        (name) => /^(?!\.\.?$)[^/\\\p{Cc}]+$/u.test(name),
        expected("a folder's name with no slash, such as .faros"),
      )
      .nullish()
      .describe(
        'The folder beside this file that holds repos/, bin/, reports/ and results/. Without it, they lie in the working directory.',
      ),
    build: z
      .record(
        z.string(),
        commands,
        expected('a map from build names to commands, such as { seq: make }'),
      )
      .refine((builds) => Object.keys(builds).length > 0, expected('at least one build'))
      .optional()
      .describe(
        'The ways to compile the program: a name, such as seq or omp, and its shell command. Add -fsave-optimization-record to get remarks. Leave it out if there is nothing to compile.',
      ),
    clean: commands.nullish().describe('Shell command that runs before each build.'),
    copy: oneOrMore(text('a file or folder'), 'a list of files or folders').describe(
      'Files or folders under build_dir to copy to bin/<program>/<build>/: the executable and what it reads.',
    ),
    bin: text("the executable's name").describe("The executable's name in bin/<program>/<build>/."),
    run: text('a shell command').describe(
      'Shell command that runs the program in bin/<program>/<build>/.',
    ),
    input: scalar('arguments as one line of text')
      .nullish()
      .describe('Arguments, appended to run after a space.'),
    measure: pattern(compileMeasure)
      .nullish()
      .describe(
        'Python regular expression, searched in stdout followed by stderr. Its first group is the sample; a further group named unit says whether that is in ns, us, ms or s. Without it, the sample is wall time.',
      ),
    ignore: oneOrMore(pattern(compilePattern), 'a regular expression in quotes, or a list of them')
      .transform((list) => list.filter((source) => source !== ''))
      .nullish()
      .describe(
        'Python regular expressions for lines of output that are no results, such as times. faros tune and faros try --time do not compare those lines.',
      ),
    unit: text('a unit, such as ms or GFLOP/s')
      .nullish()
      .describe(
        'The unit of what measure matches: ns, us, ms, s (the default), or any label such as GFLOP/s.',
      ),
    better: z
      .enum(['lower', 'higher'], expected('lower or higher'))
      .nullish()
      .describe('Whether lower (the default) or higher values of measure are better.'),
    warmup: count(0)
      .nullish()
      .describe('Untimed runs of each build before its samples are taken. The default is 0.'),
    timeout: numeric(z.number(seconds).positive(seconds))
      .nullish()
      .describe('Seconds after which a run is ended and counts as failed.'),
    threads: z
      .array(count(1), expected('a list of thread counts, such as [1, 2, 4]'))
      .nullish()
      .describe('Values of OMP_NUM_THREADS for a scaling study. Builds are compared at the first.'),
    slurm: slurm.nullish().describe('How --slurm submits the job of this program.'),
  },
  expected('a program: a map with build_dir, build, copy, bin and run'),
);

export function configJsonSchema(): Record<string, unknown> {
  const { $schema, ...program } = z.toJSONSchema(programSchema, { io: 'input', target: 'draft-7' });
  return {
    $schema,
    title: 'FAROS config',
    description: 'Programs by name, each with its builds and how to run it.',
    type: 'object',
    patternProperties: { '^\\.': { description: 'No program: a place for YAML anchors.' } },
    additionalProperties: { ...program, additionalProperties: false },
  };
}
