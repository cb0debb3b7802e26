// `faros why --explain`: a model's words on top of the compiler's. Nothing else depends on them.
import { type Command, Option } from 'commander';
import type { Analysis } from '../findings/analysis.js';
import type { Finding } from '../findings/model.js';
import type { ExplainOptions, Explanation } from './explain/model.js';

export function withExplainOptions(command: Command): Command {
  const endpoint = new Option('--endpoint <url>', 'the base of an OpenAI-compatible API');
  return command
    .optionsGroup('Model explanations (the key is read from FAROS_API_KEY):')
    .option('--explain', 'also ask a language model about the first three findings')
    .addOption(endpoint.env('FAROS_ENDPOINT'))
    .addOption(new Option('--model <name>', 'the model to ask').env('FAROS_MODEL'))
    .option('--send-source', 'send excerpts to another machine without asking')
    .optionsGroup('Options:');
}

/** A model's text for the first of the findings, or a note on why there is none. */
export async function explanationsOf(
  findings: readonly Finding[],
  analysis: Analysis,
  options: ExplainOptions,
): Promise<Map<Finding, Explanation>> {
  if (!options.explain) return new Map();
  return (await import('./explain/explain.js')).explain(findings, analysis, options);
}
