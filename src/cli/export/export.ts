import type { Build } from '../../remarks/builds.js';
import type { Remark } from '../../remarks/model.js';
import type { Template } from '../../reports/prompt-templates.js';
import { type RecordFormat, recordFormats } from '../../reports/records.js';
import { readRecords } from '../count/records.js';
import { buildsAt } from '../input.js';
import type { InputOptions } from '../options.js';
import { type OutputOptions, streamResult } from '../output.js';

export interface Options extends InputOptions, OutputOptions<RecordFormat | 'chat'> {
  template: Template;
}

export async function exportRemarks(paths: string[], options: Options): Promise<void> {
  const builds = await buildsAt(paths, options);
  // Once the reader has gone, the rest of a large input is not worth reading.
  process.stdout.once('error', () => process.exit());
  if (options.format === 'chat') {
    return (await import('./chat.js')).exportChats(builds, paths, options);
  }
  const format = recordFormats[options.format];
  await streamResult(options.output, async (write) => {
    let pending = '';
    let isFirst = true;
    const visitorOf = ({ program, name }: Build) => {
      const origin = builds.length > 1 ? { program, build: name } : {};
      return (remark: Remark): void => {
        pending += (isFirst ? format.start : format.between) + format.record(remark, origin);
        isFirst = false;
      };
    };
    const flush = (): Promise<void> => {
      const text = pending;
      pending = '';
      return write(text);
    };
    await readRecords({ builds, paths, visitorOf, betweenChunks: flush }, options);
    await write(pending + (isFirst ? format.start : '') + format.end);
  });
}
