import { createInterface } from 'node:readline';
import type { Analysis } from '../../findings/analysis.js';
import { type Finding, isActionable } from '../../findings/model.js';
import { excerptOf } from '../../reports/excerpt.js';
import { fallbackNote, promptOf, ruleText } from '../../reports/prompt.js';
import { messageOf } from '../../support/errors.js';
import { note } from '../terminal.js';
import { complete, isThisMachine, parseEndpoint } from './endpoint.js';
import type { ExplainOptions, Explanation } from './model.js';

const mostExplained = 3;

// A command may explain several builds. It asks for consent once, and gives up once.
let isAllowed = false;
let failure: string | undefined;

export async function explain(
  findings: readonly Finding[],
  analysis: Analysis,
  options: ExplainOptions,
): Promise<Map<Finding, Explanation>> {
  const chosen = findings.some(isActionable) ? findings.filter(isActionable) : findings;
  const explanations = new Map<Finding, Explanation>();
  for (const finding of chosen.slice(0, mostExplained)) {
    try {
      if (failure === undefined) explanations.set(finding, await ask(finding, analysis, options));
    } catch (error) {
      failure = messageOf(error);
    }
    if (failure !== undefined)
      explanations.set(finding, {
        text: `${fallbackNote(failure)}\n${ruleText(finding)}`,
        failure,
      });
  }
  return explanations;
}

async function ask(
  finding: Finding,
  analysis: Analysis,
  options: ExplainOptions,
): Promise<Explanation> {
  const { endpoint, model, sendSource } = options;
  if (!endpoint) {
    throw new Error(
      'no endpoint is set. Use --endpoint, such as http://localhost:11434/v1 for Ollama',
    );
  }
  if (!model) throw new Error('no model is named. Use --model');
  const url = parseEndpoint(endpoint);
  isAllowed ||= isThisMachine(url) || sendSource === true || (await confirm(url));
  if (!isAllowed)
    throw new Error(`source would be sent to ${url.host}. Allow that with --send-source`);
  if (process.stderr.isTTY) note(`Asking ${model}…`);
  const messages = promptOf(finding, await excerptOf(finding, analysis), 'guided');
  return { text: await complete(url, model, messages), model };
}

async function confirm({ host, protocol }: URL): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  const how = protocol === 'http:' ? ', unencrypted' : '';
  process.stderr.write(`Send findings and excerpts of your source to ${host}${how}? [y/N] `);
  const lines = createInterface({ input: process.stdin });
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^\s*y(?:es)?\s*$/i.test(String(answer.value));
}
