import { createReadStream } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Failure } from '../../support/errors.js';
import { compileMeasure } from '../config/pattern.js';

const MOST_SECONDS = 5;

/** A pattern with a repeat inside a repeat can take years on one line, and nothing else could stop it. */
export function withinTime<Result>(measure: string, search: () => Result): Result {
  try {
    return runInNewContext('search()', { search }, { timeout: MOST_SECONDS * 1000 }) as Result;
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      throw error;
    throw new Failure(
      `The measure '${measure}' was stopped after searching the output for ${MOST_SECONDS} s. A repeat inside a repeat, such as (\\w+\\s*)+, can take that long. Write the fixed words before the number instead.`,
    );
  }
}

/** Output is searched in windows that overlap by this many characters: the longest sure match. */
const OVERLAP = 1 << 22;

/** The first match in the files, read as one text of any size. */
export async function searchOutput(
  measure: string,
  files: string[],
): Promise<RegExpExecArray | null> {
  const search = new RegExp(compileMeasure(measure), 'g');
  let text = '';
  let from = 0;
  const find = (): RegExpExecArray | null => {
    search.lastIndex = from;
    return withinTime(measure, () => search.exec(text));
  };
  for (const file of files) {
    for await (const chunk of createReadStream(file, {
      encoding: 'utf8',
      highWaterMark: 1 << 20,
    })) {
      text += chunk as string;
      if (text.length < 4 * OVERLAP) continue;
      // A match near the end may be cut short; the next window has all of it.
      const match = find();
      if (match && match.index < text.length - OVERLAP) return match;
      // What lies before `from` is there for look-behinds, and keeps `^` from matching.
      from = 1024;
      text = text.slice(-OVERLAP - from);
    }
  }
  return find();
}
