// Chooses what is told of a finding, and in which order. The hover, the terminal, Markdown and HTML
// each render this, so they cannot disagree.
import { unique } from '../support/collections.js';
import type { Advice, Suggestion } from './advice/index.js';
import { type Finding, type Place, type Statement, type Verdict, functionsOf } from './model.js';
import { timeText } from './time/words.js';

const mostReasons = 3;
const mostEvidence = 1;

export interface Composition {
  /** The functions that hold the code. Empty where `copies` names them. */
  functions: string;
  /** Empty unless the copies of the code had different outcomes. */
  copies: { verdict: Verdict; title: string; functions: string }[];
  /** `lines 12, 30 and 4 more`: the other calls that a folded refusal stands for. Often empty. */
  repeats: string;
  caveats: string[];
  /** For a call, the template's loop that it runs. */
  template: Place | undefined;
  /** What its loop costs. Empty without a profile. */
  time: string;
  /** The compiler's words: its reasons, or else its outcome. */
  quotes: Quote[];
  /** A load in the loop that a store may change. */
  evidence: Quote[];
  /** A promise that repeats the one before it is shortened. */
  advice: Advice | undefined;
}

export interface Quote {
  statement: Statement;
  /** It points somewhere other than the loop's header, so its place is worth showing. */
  isElsewhere: boolean;
}

export function composeFinding(finding: Finding): Composition {
  const { outcomes, advice } = finding;
  const differ = outcomes.length > 1;
  const quoted = (statement: Statement): Quote => ({
    statement,
    isElsewhere: statement.line !== undefined && !isOnLoopHeader(statement, finding),
  });
  return {
    functions: differ ? '' : namesText(functionsOf(finding)),
    copies: (differ ? outcomes : []).map(({ verdict, title, functions }) => ({
      verdict,
      title,
      functions: namesText(functions),
    })),
    repeats: repeatsText(finding.repeats ?? []),
    caveats: finding.caveats ?? [],
    template: finding.template,
    time: finding.time ? timeText(finding.time) : '',
    quotes: statementsOf(finding).map(quoted),
    evidence: finding.evidence.slice(0, mostEvidence).map(quoted),
    advice: advice && { ...advice, suggestions: withoutRepeatedPromises(advice.suggestions) },
  };
}

export function statementsOf({ reasons, outcomes }: Finding): Statement[] {
  if (reasons.length > 0) return reasons.slice(0, mostReasons);
  return outcomes.slice(0, 1).map(({ statement }) => statement);
}

const mostRepeats = 6;

function repeatsText(repeats: readonly Place[]): string {
  const lines = unique(repeats.map(({ line }) => line));
  const more = lines.length > mostRepeats ? ` and ${lines.length - mostRepeats} more` : '';
  if (lines.length === 0) return '';
  return `${lines.length > 1 ? 'lines' : 'line'} ${lines.slice(0, mostRepeats).join(', ')}${more}`;
}

function withoutRepeatedPromises(suggestions: readonly Suggestion[]): Suggestion[] {
  return suggestions.map((suggestion, index) =>
    suggestion.promise && suggestion.promise === suggestions[index - 1]?.promise
      ? { ...suggestion, promise: 'The same.' }
      : suggestion,
  );
}

/** A suggestion and its promise as one text. */
export function suggestionText({ text, promise }: Suggestion): string {
  return promise ? `${text} You promise: ${promise}` : text;
}

/** Whether a statement points at the loop itself, and so at nothing new. */
export function isOnLoopHeader(statement: Place, finding: Finding): boolean {
  const { template } = finding;
  if (
    template &&
    statement.path === template.path &&
    statement.line === template.line &&
    statement.column === template.column
  )
    return true;
  if (statement.path !== finding.path) return false;
  const { line = 0, column } = statement;
  if (line === finding.line) return column === undefined || column === finding.column;
  return finding.loop !== undefined && finding.loop.leadLine <= line && line < finding.loop.line;
}

/** The first three of some function names. */
export function namesText(names: readonly string[]): string {
  const more = names.length > 3 ? ' and others' : '';
  return names.slice(0, 3).join(', ') + more;
}
