import type { Build } from '../../remarks/builds.js';
import { excerptOf } from '../../reports/excerpt.js';
import { chatOf } from '../../reports/prompt.js';
import type { Template } from '../../reports/prompt-templates.js';
import { analyse, filteredFindings, warnOfSources } from '../analyses.js';
import type { InputOptions } from '../options.js';
import { streamResult } from '../output.js';

export async function exportChats(
  builds: readonly Build[],
  paths: readonly string[],
  options: InputOptions & { output?: string; template: Template },
): Promise<void> {
  const analyses = await analyse(builds, paths, options);
  await warnOfSources(analyses);
  await streamResult(options.output, async (write) => {
    for (const analysis of analyses) {
      for (const finding of await filteredFindings(analysis, options)) {
        const messages = chatOf(finding, await excerptOf(finding, analysis), options.template);
        await write(`${JSON.stringify({ messages })}\n`);
      }
    }
  });
}
