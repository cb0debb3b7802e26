// Follows calls outwards from a template's loop, to the one where a person gave it its body.
import type { Location } from '../../remarks/model.js';
import type { CallFinder, CallText } from '../../source/call-text.js';
import type { Extent } from '../../source/loops/model.js';
import { unique, uniqueBy } from '../../support/collections.js';
import type { Files } from './files.js';
import { type TemplateLoop, type Runners, mentions } from './runners.js';
import { functorOf } from './symbols.js';

/** A call in the user's source. */
export interface Caller {
  file: string;
  call: CallText;
  /** The declarations of the variables among its arguments that hold lambdas. */
  stored: Extent[];
  /** The classes of the functors among its arguments. */
  functors: string[];
}

/** A call on the way out, and those that lead to its function. */
export interface Step {
  site: Location;
  outer: () => Step[];
}

/**
 * The algorithms that stand for a plain loop over all elements. Sorting, searching, and what a
 * container or a string does for itself, are the library's business.
 */
const algorithms = new Set(
  `accumulate adjacent_difference copy copy_backward copy_if copy_n count count_if exclusive_scan
  fill fill_n fold_left for_each for_each_n generate generate_n inclusive_scan inner_product iota
  max_element min_element minmax_element partial_sum reduce replace replace_copy replace_copy_if
  replace_if reverse reverse_copy swap_ranges transform transform_exclusive_scan
  transform_inclusive_scan transform_reduce`.split(/\s+/),
);

/** Ends the search in a library whose functions call each other in very many ways. */
const mostSteps = 2000;

export const hasBody = ({ call, stored, functors }: Caller): boolean =>
  call.lambda !== undefined || stored.length + functors.length > 0;

export const callerKey = ({ file, call }: Caller): string => `${file}:${call.line}:${call.column}`;

export class Callers {
  constructor(
    private readonly files: Files,
    private readonly runners: Runners,
  ) {}

  /** `foreign` means that the loop serves some other part of the library, such as a vector's growth. */
  async of(runner: TemplateLoop, steps: readonly Step[]): Promise<Caller[] | 'foreign'> {
    const functors = unique(runner.bodies.flatMap(({ name }) => functorOf(name) ?? []));
    let [budget, isForeign] = [mostSteps, false as boolean];
    const follow = async ({ site, outer }: Step, isFirst: boolean): Promise<Caller[]> => {
      const onwards = async (isStillFirst: boolean): Promise<Caller[]> => {
        const found = [];
        for (const step of outer())
          if (budget-- > 0) found.push(...(await follow(step, isStillFirst)));
        return found;
      };
      if (this.files.isSystem(site.file)) return onwards(isFirst);
      const code = this.files.calls(site.file);
      if (!code) return [];
      const caller = callerAt(site, code, functors);
      if (runner.isStandard && isFirst && !algorithms.has(caller.call.name.replace(/.*:/, ''))) {
        isForeign = true;
        return [];
      }
      if (!code.isInTemplate(site) || !(await this.passesOn(caller, runner, isFirst)))
        return [caller];
      const further = await onwards(false);
      const isUsable = hasBody(caller) || (runner.isStandard && isFirst);
      return further.length === 0 && isUsable ? [caller] : further;
    };
    const found = [];
    for (const step of steps) found.push(...(await follow(step, true)));
    return found.length === 0 && isForeign ? 'foreign' : uniqueBy(found, callerKey);
  }

  /** Whether a call in a template hands on a body that the template was given. */
  private async passesOn(caller: Caller, runner: TemplateLoop, isFirst: boolean): Promise<boolean> {
    const { file, call, stored } = caller;
    if (!hasBody(caller)) return !(runner.isStandard && isFirst) || takesCallable(call);
    for (const lambda of [...(call.lambda ? [{ ...call.lambda, end: call.end }] : []), ...stored]) {
      if (await this.runners.isWrapper(file, lambda)) return true;
    }
    return false;
  }
}

/** These algorithms always end with a callable, which here is a variable. */
const takesCallable = ({ name, argumentText }: CallText): boolean =>
  /(?:for_each|transform|generate|_if)(?:_n)?$/.test(name) &&
  /,\s*(?:\w+|std::(?:move|ref|forward<\w+>)\(\w+\))\s*\)$/.test(argumentText);

function callerAt(site: Location, code: CallFinder, known: readonly string[]): Caller {
  const call = code.callAt(site);
  // The names in a lambda's body are not arguments.
  const given = call.lambda ? code.between(call, call.lambda) : call.argumentText;
  const variables = unique(given.match(/\b[A-Za-z_]\w*(?=\s*[,)])/g) ?? []);
  const declared = variables.flatMap((name) => code.declarationOf(name, site) ?? []);
  const ofThis = /\*\s*this\s*[,)]/.test(given) ? code.headsAround(site) : [];
  const types = [given, ...ofThis, ...declared.map(({ text }) => text)].join(' ');
  return {
    file: site.file,
    call,
    stored: declared
      .filter(({ isLambda }) => isLambda)
      .map(({ line, column, end }) => ({ line, column, end })),
    functors: known.filter((name) => mentions(types, name)),
  };
}
