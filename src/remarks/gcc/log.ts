// What GCC's log of one loop tells that its verdict leaves out.
import type { Location } from '../model.js';
import { type Fields, type GccRecord, fieldsOf, listOf, recordOf } from './record.js';

export interface LogFacts {
  isOuter: boolean;
  isInOrder: boolean;
  checksOverlap: boolean;
  /** GCC 14 and later go on to analyze a loop with several exits, and GCC 16 one that it cannot count. */
  hasEarlyExit: boolean;
  isUncounted: boolean;
  /** The records that each name one load or store of the loop. */
  accesses: Fields[];
  /** The first record that stands at a statement, for a loop that has no position itself. */
  firstPlaced: GccRecord | undefined;
}

export function factsOfLog(log: Fields | undefined): LogFacts {
  const facts: LogFacts = {
    isOuter: false,
    isInOrder: false,
    checksOverlap: false,
    hasEarlyExit: false,
    isUncounted: false,
    accesses: [],
    firstPlaced: undefined,
  };
  // A log has thousands of records, so each is told by its first words alone.
  const visit = (fields: Fields): void => {
    const [words] = listOf(fields.message);
    if (typeof words === 'string') {
      facts.isOuter ||= words.startsWith('Considering outer-loop');
      facts.isInOrder ||= words.startsWith('using an in-order');
      facts.checksOverlap ||= words.startsWith('versioning for alias required');
      facts.hasEarlyExit ||= words.startsWith('Analyzing exit 1');
      facts.isUncounted ||= words.startsWith('Loop being analyzed as uncounted');
      if (words.startsWith('got vectype for stmt')) facts.accesses.push(fields);
    }
    if (fields.location) facts.firstPlaced ??= recordOf(fields);
    else facts.firstPlaced ??= atStatement(fields);
    for (const child of listOf(fields.children)) visit(fieldsOf(child));
  };
  if (log) visit(log);
  return facts;
}

export const positionsOf = (accesses: readonly Fields[]): Location[] =>
  accesses.flatMap((fields) => atStatement(fields)?.location ?? []);

function atStatement(fields: Fields): GccRecord | undefined {
  const record = recordOf(fields);
  const location = record.args.find((arg) => arg.key === 'Stmt' && arg.location)?.location;
  return location && { ...record, location };
}
