// The JSON of findings and changes. Fields are a contract: add, never take away.
import type { Advice } from '../findings/advice/index.js';
import type { Change } from '../findings/compare.js';
import { type Finding, type Place, type Statement, functionsOf } from '../findings/model.js';
import { weightOf } from '../findings/time/model.js';

const placeJson = ({ path, file, line, column }: Place): Place => ({ path, file, line, column });

function statementJson(statement: Statement): object {
  const { name, message, pass } = statement;
  const related = statement.related.map((place) => ({ ...placeJson(place), label: place.label }));
  return { name, message, ...placeJson(statement), pass, ...(related.length > 0 && { related }) };
}

/** Advice as one paragraph. */
function adviceText({ meaning, suggestions }: Advice): string {
  const tries = suggestions.map(({ text, promise }) => (promise ? `${text} ${promise}` : text));
  return [meaning, ...tries].join(' ');
}

/** `share` is what ranks and filters findings, and what the other formats show. */
export function timeJson({ time }: Finding): object {
  if (!time) return {};
  const { callShare, totalShare, vectorShare, error, runsScalar } = time;
  return {
    share: weightOf(time),
    seconds: time.seconds + time.callSeconds,
    ...{ callShare, totalShare, vectorShare, shareError: error },
    ...(runsScalar && { runsScalar }),
  };
}

export function findingJson(finding: Finding): object {
  const { topic, verdict, level, title, count, hotness, advice, evidence } = finding;
  return {
    ...placeJson(finding),
    topic,
    verdict,
    level,
    title,
    count,
    hotness,
    ...timeJson(finding),
    repeats: finding.repeats,
    caveats: finding.caveats,
    template: finding.template && placeJson(finding.template),
    functions: functionsOf(finding),
    outcomes: finding.outcomes.map(({ statement, ...outcome }) => ({
      ...outcome,
      message: statement.message,
    })),
    reasons: finding.reasons.map(statementJson),
    ...(evidence.length > 0 && { evidence: evidence.map(statementJson) }),
    ...(advice && { advice: adviceText(advice), suggestions: advice.suggestions }),
  };
}

export function changeJson(change: Change): object {
  const { topic, title, before, after } = change;
  return {
    ...placeJson(change),
    topic,
    change: change.change,
    title,
    before: before && findingJson(before),
    after: after && findingJson(after),
  };
}
