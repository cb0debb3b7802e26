// The few words that stand for an outcome, at the end of a line or in a list.
import { functionNameOf, withoutSignature } from '../remarks/demangle.js';
import { hasMark } from '../remarks/marks.js';
import { readableMessage } from '../remarks/message.js';
import { type Remark, argOf } from '../remarks/model.js';
import { plural, shorten } from '../support/text.js';
import { adviceFor } from './advice/index.js';
import { type Titled, type Topic, titled } from './model.js';
import { spillsOf, topicOf, verdictOf } from './topics.js';

/** What a topic's success is called: "vectorized", so that its miss is "not vectorized". */
export const participles: Partial<Record<Topic, string>> = {
  vectorization: 'vectorized',
  idiom: 'replaced by a library call',
  inlining: 'inlined',
  unrolling: 'unrolled',
  distribution: 'distributed',
  hoisting: 'hoisted',
};

/** Our label for a reason, or else the start of the compiler's own words. */
export function reasonLabel(reason: Remark): string {
  const words = readableMessage(reason).replace(/^(?:loop )?not \w+: /i, '');
  return adviceFor(reason)?.label ?? shorten(words.split('\n')[0] || reason.name, 60);
}

/** A callee without its template arguments and return type, which instantiations differ in. */
export function calleeOf(remark: Remark): string | undefined {
  const symbol = argOf(remark, 'Callee')?.value;
  if (symbol === undefined) return undefined;
  const { kind, text } = functionNameOf(symbol);
  // GCC gives a function's declaration in place of its symbol.
  let name = text === symbol ? withoutSignature(text) : text;
  for (let before = ''; before !== name;) {
    before = name;
    name = name.replace(/(?<!operator<?)<[^<>]*>/g, '');
  }
  const lambda = name.search(/::(?:\{lambda|\$_\d)/);
  if (lambda > 0) {
    const [owner = ''] = name.slice(0, lambda).replaceAll('(anonymous namespace)', '').split('(');
    return `lambda in ${owner.replace(/^.*[: ]/, '')}`;
  }
  const hasOwnSpaces = kind !== 'function' || /operator|anonymous/.test(name);
  return hasOwnSpaces ? name : name.replace(/^.* [*&]*/, '');
}

/** The title of one outcome. Those with the same action and different extents can be listed as one. */
export interface OutcomeTitle extends Titled {
  /** `vectorized`. */
  action?: string;
  /** `8×4`. */
  extent?: string;
}

const done = (action: string, extent: string): OutcomeTitle => ({
  ...titled(`${action} ${extent}`),
  action,
  extent,
});

export function titleOf(remark: Remark, reasons: readonly Remark[]): OutcomeTitle {
  const isApplied = verdictOf(remark) === 'applied';
  const topic = topicOf(remark);
  if (topic === 'vectorization') return vectorizationTitle(remark, reasons[0]);
  if (verdictOf(remark) === 'note') return ownWords(remark);
  if (topic === 'inlining') {
    const callee = shorten(calleeOf(remark) ?? 'call', 60);
    return isApplied
      ? titled(`${callee} inlined`)
      : titled(`${callee} not inlined`, reasonLabel(remark));
  }
  if (topic === 'spills') {
    const spills = spillsOf(remark);
    if (spills > 0) return titled('out of registers', plural(spills, 'spill'));
    return titled(/reload/.test(readableMessage(remark)) ? 'values reloaded' : 'registers copied');
  }
  if (!isApplied) {
    const participle = participles[topic];
    return participle ? titled(`not ${participle}`, reasonLabel(remark)) : ownWords(remark);
  }
  if (topic === 'idiom') {
    const named = argOf(remark, 'LibraryFunction')?.value;
    const call = named ?? /mem(?:cpy|move|set)/.exec(readableMessage(remark))?.[0];
    return done('replaced', `by ${call ?? 'a library call'}`);
  }
  const instruction = topic === 'hoisting' ? argOf(remark, 'Inst')?.value : undefined;
  if (instruction) return done(remark.name === 'InstSunk' ? 'sinking' : 'hoisting', instruction);
  if (topic === 'deletion') return titled('loop removed');
  if (remark.name === 'FullyUnrolled') return titled('fully unrolled');
  if (remark.name === 'PartialUnrolled')
    return done('unrolled', `×${argOf(remark, 'UnrollCount')?.value}`);
  return ownWords(remark);
}

/** Copies that were all vectorized, at different widths, are listed: `vectorized 8×4, 4×4`. */
export function listedTitle([first, ...others]: readonly OutcomeTitle[]): Titled {
  if (!first || others.length === 0) return titled(first?.headline ?? '', first?.obstacle);
  const endings = others.map(({ action, extent, title }) =>
    action === first.action ? (extent ?? title) : title,
  );
  return titled([first.title, ...endings].slice(0, 3).join(', '));
}

function vectorizationTitle(remark: Remark, reason: Remark | undefined): OutcomeTitle {
  const value = (key: string): string | undefined => argOf(remark, key)?.value;
  const [width, interleave] = [value('VectorizationFactor'), value('InterleaveCount')];
  if (remark.name !== 'Vectorized') {
    const interleaved = interleave ? ` (interleaved ×${interleave})` : '';
    return reason
      ? titled('not vectorized', reasonLabel(reason) + interleaved)
      : titled(`not vectorized${interleaved}`);
  }
  if (hasMark(remark, 'ThroughOuterLoop')) return done('vectorized', 'through its outer loop');
  const bytes = value('VectorBytes');
  if (bytes) return done('vectorized', `with ${bytes}-byte vectors`);
  if (!width) return titled('vectorized');
  return done('vectorized', `${width.includes(' ') ? `(${width})` : width}×${interleave ?? 1}`);
}

function ownWords(remark: Remark): Titled {
  const words = argOf(remark, 'Remark')?.value ?? readableMessage(remark);
  return titled(shorten(words.replace(/\s+/g, ' ') || remark.name, 90));
}
