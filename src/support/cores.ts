import os from 'node:os';
import pMap, { pMapSkip } from 'p-map';

/**
 * Works on as many items at once as there are cores. After an error no more are started, and the
 * error is thrown once the running ones have ended, so that the caller may remove their folders.
 */
export async function acrossCores<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const errors: unknown[] = [];
  const attempt = async (item: Item, index: number): Promise<Result | typeof pMapSkip> => {
    try {
      return errors.length > 0 ? pMapSkip : await work(item, index);
    } catch (error) {
      errors.push(error);
      return pMapSkip;
    }
  };
  const results = await pMap(items, attempt, { concurrency: os.availableParallelism() });
  if (errors.length > 0) throw errors[0];
  return results;
}
