// Cutting the range of a loop that counts up by 1. Each part stays within the whole, also where the
// loop runs once or never: what cannot be proven of its bounds is tested as the program runs.
import type { Node } from '@vscode/tree-sitter-wasm';
import { isCounter } from '../dependences/affine.js';
import { implies } from '../dependences/constraints.js';
import { isCarried, isOnScalar } from '../dependences/graph.js';
import { codeOf, minus, namesIn, numberOf, plus, scaled, sum } from '../dependences/polynomial.js';
import { variable, type Polynomial } from '../dependences/polynomial.js';
import type { Proof } from '../dependences/proof.js';
import { typeOf } from '../dependences/variables.js';
import type { Edit } from '../syntax/draft.js';
import type { ParsedLoop } from '../syntax/loop.js';
import { enclosing, field, nodesIn, operatorOf, spelling, usesIn } from '../syntax/nodes.js';
import { replacing } from '../syntax/surround.js';
import { lineBefore, spanOf, statementsOf, textOf, type Span } from './text.js';

interface Bounds {
  counter: Node;
  start: Node;
  condition: Node;
  first: Polynomial;
  /** Just past the last value. */
  limit: Polynomial;
}

export class Range {
  /** Undefined unless the loop counts up by 1, and nothing reads its counter after it. */
  static of(parsed: ParsedLoop, proof: Proof): Range | undefined {
    const { header, step, first, last } = proof.levels[0] ?? {};
    if (!header?.start || !header.end || step !== 1 || !first || !last) return undefined;
    const { counter, start, end } = header;
    const { variables, values } = proof;
    if (!values.of(start) || !variables.isDeadAfter(variables.declarationOf(counter), parsed.loop))
      return undefined;
    const bounds = { counter, start, condition: end.condition, first, limit: plus(last, 1) };
    return new Range(parsed, proof, bounds, end);
  }

  readonly first: Polynomial;

  private constructor(
    private readonly parsed: ParsedLoop,
    private readonly proof: Proof,
    private readonly bounds: Bounds,
    private readonly end: { bound: Node; isInclusive: boolean },
  ) {
    this.first = bounds.first;
  }

  /** Whether C computes and compares a value as mathematics does, with no wrapping around 0. */
  canCutAt(value: Polynomial): boolean {
    const { values, variables } = this.proof;
    const { counter, first, limit } = this.bounds;
    const names = [value, first].flatMap(namesIn);
    if (names.some((name) => !values.signs.has(name))) return false;
    const isSigned =
      variables.signOf(variables.declarationOf(counter)) === 'signed' &&
      [...names, ...namesIn(limit)].every((name) => values.signs.get(name) === 'signed') &&
      !/\du/i.test(this.bounds.condition.text);
    return isSigned || [value, first].every((each) => implies(values.facts, each));
  }

  /** Whether the counter is known to stay below a value. */
  endsBy(value: Polynomial): boolean {
    return this.follows(minus(value, this.bounds.limit));
  }

  /** The loop from its start to just before `cut`. */
  before(cut: Polynomial): string {
    const { counter, condition, first, limit } = this.bounds;
    const isWithin = this.follows(minus(limit, cut), plus(minus(cut, first), -1));
    const [ours, theirs] = [codeOf(cut), this.limitCode()];
    const bound = isWithin ? ours : `(${ours} < ${theirs} ? ${ours} : ${theirs})`;
    return this.loopWith([replacing(condition, `${counter.text} < ${bound}`)]);
  }

  /** The loop from `cut` to its end. */
  from(cut: Polynomial, edits: readonly Edit[] = []): string {
    const { start, first, limit } = this.bounds;
    const isWithin = this.follows(minus(cut, first), plus(minus(limit, cut), -1));
    const [ours, theirs] = [codeOf(cut), codeOf(first)];
    const code = isWithin ? ours : `${ours} > ${theirs} ? ${ours} : ${theirs}`;
    return this.loopWith([replacing(start, code), ...edits]);
  }

  /** The one iteration in which the counter is `value`, and whether it had to stay a loop. */
  at(value: Polynomial, removals: readonly Edit[] = []): { text: string; isLoop: boolean } {
    const { loop, body, draft } = this.parsed;
    const { counter, start, condition, first, limit } = this.bounds;
    const code = codeOf(value);
    const [isAfterFirst, isBeforeLimit] = [minus(value, first), plus(minus(limit, value), -1)];
    const tests = [
      ...(this.follows(isAfterFirst, isBeforeLimit) ? [] : [`${codeOf(first)} <= ${code}`]),
      ...(this.follows(isBeforeLimit) ? [] : [this.reaches(code)]),
    ];
    const uses = usesIn(body).filter(({ text }) => text === counter.text);
    const declared = nodesIn(body, 'declaration');
    const isHidden = declared.some((node) => usesIn(node).some((use) => code.includes(use.text)));
    if (isHidden || !uses.every((use) => this.canSubstitute(use, value))) {
      const once = [`${counter.text} <= ${code}`, ...tests].join(' && ');
      return {
        text: this.loopWith([replacing(start, code), replacing(condition, once)]),
        isLoop: true,
      };
    }
    const isKept = (span: Span): boolean =>
      !removals.some(({ start: from, end }) => from <= span.start && span.end <= end);
    const edits = [
      ...substitutions(body, counter.text, value, this.proof).filter(isKept),
      ...removals,
    ];
    const close = body.previousSibling?.endIndex ?? body.startIndex;
    const rest = textOf({ start: close, end: loop.endIndex }, draft, edits);
    const statements = statementsOf(loop, draft);
    if (tests.length > 0) {
      // An `else` in the body would look as if it were the new `if`'s.
      const isUnclear = body.type === 'if_statement';
      const opening = `if (${tests.join(' && ')})`;
      const text = isUnclear ? `${opening} {${rest}${lineBefore(loop, draft)}}` : opening + rest;
      return { text, isLoop: false };
    }
    const [top, bottom] = [statements[0], statements.at(-1)];
    if (!top || !bottom || declared.length > 0) return { text: rest.trim(), isLoop: false };
    const text = textOf({ start: top.start, end: bottom.end }, draft, edits);
    const [inner, outer] = [top.node, loop].map((node) => draft.indentOf(node.startPosition.row));
    return { text: text.replaceAll(`\n${inner}`, `\n${outer}`), isLoop: false };
  }

  /** Values of the counter at which one access passes another that stands still. */
  pivots(): Polynomial[] {
    return this.meetings(0);
  }

  /** For accesses that move towards each other, the sums of the two counters where they meet. */
  crossings(): Polynomial[] {
    return this.meetings(-1);
  }

  /** Where subscripts with the counter once, and `times` times, are equal. */
  private meetings(times: 0 | -1): Polynomial[] {
    const counter = this.proof.levels[0]?.counter ?? '';
    return this.proof.dependences
      .filter((dependence) => isCarried(dependence) && !isOnScalar(dependence))
      .flatMap(({ source, sink }) =>
        source.subscripts.flatMap((ours, dimension) => {
          const theirs = sink.subscripts[dimension];
          if (!ours || !theirs) return [];
          const [a, b] = ours.has(counter) ? [ours, theirs] : [theirs, ours];
          const by = a.get(counter) ?? 0;
          if (Math.abs(by) !== 1 || (b.get(counter) ?? 0) !== times * by) return [];
          const value = sum(scaled(minus(b, a), by), variable(counter), 1 - times);
          return namesIn(value).some(isCounter) ? [] : [value];
        }),
      );
  }

  private follows(claim: Polynomial, ...given: Polynomial[]): boolean {
    return implies([...this.proof.values.facts, ...given], claim);
  }

  private limitCode(): string {
    const { bound, isInclusive } = this.end;
    const code =
      /[&|^<>?=]/.test(operatorOf(bound)) && bound.type === 'binary_expression'
        ? `(${spelling(bound)})`
        : spelling(bound);
    return isInclusive ? `${code} + 1` : code;
  }

  /** The loop's own condition, for a value of its counter. */
  private reaches(code: string): string {
    const { bound, isInclusive } = this.end;
    return `${spelling(bound)} ${isInclusive ? '>=' : '>'} ${code}`;
  }

  /** Outside a subscript, a value of another type than the counter's could change the arithmetic. */
  private canSubstitute(use: Node, value: Polynomial): boolean {
    const declaration = this.proof.variables.declarationOf(use);
    const isInt = declaration !== undefined && typeOf(declaration) === 'int';
    const outer = enclosing(use).find((node) => !/^[+-]$/.test(operatorOf(node)));
    return (isInt && numberOf(value) !== undefined) || outer?.type === 'subscript_argument_list';
  }

  private loopWith(edits: readonly Edit[]): string {
    return textOf(spanOf(this.parsed.loop), this.parsed.draft, edits);
  }
}

/** Edits that put a value for the counter. `i - 1` is worked out, so that no `0 - 1` appears. */
export function substitutions(
  scope: Node,
  counter: string,
  value: Polynomial,
  { values }: Proof,
): Edit[] {
  return usesIn(scope)
    .filter(({ text }) => text === counter)
    .map((use) => {
      const parent = use.parent ?? use;
      const right = field(parent, 'right');
      const isOffset =
        parent.type === 'binary_expression' &&
        /^[+-]$/.test(operatorOf(parent)) &&
        right !== undefined &&
        /^\d+$/.test(right.text);
      const offset = isOffset ? numberOf(values.of(right)) : undefined;
      const node = offset === undefined ? use : parent;
      const code = codeOf(plus(value, (offset ?? 0) * (operatorOf(parent) === '-' ? -1 : 1)));
      const standsAlone =
        /^subscript_argument_list$|^(?:parenthesized|assignment)_expression$|^init_declarator$/.test(
          node.parent?.type ?? '',
        );
      return replacing(node, standsAlone || /^\w+$/.test(code) ? code : `(${code})`);
    });
}
