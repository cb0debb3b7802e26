import { readableName } from './demangle.js';
import type { Remark, RemarkArg } from './model.js';

/** Trailing arguments that are data: the compiler leaves them out of its own message. */
const dataKeys = new Set(['FromBlock', 'ToBlock', 'LibraryFunction']);
const symbolKeys = new Set(['Callee', 'Caller', 'DirectCallee']);
const phraseKeys = new Set(['Remark', 'Reason', 'Suggestion']);

/** LLVM's arguments are pieces of one sentence. MLIR's are whole phrases, and named numbers. */
function join({ args }: Pick<Remark, 'args'>, show: (arg: RemarkArg) => string): string {
  if (args.some(({ key }) => key === 'String') || !args.some(({ key }) => phraseKeys.has(key))) {
    return args.map((arg) => (dataKeys.has(arg.key) ? '' : show(arg))).join('');
  }
  return args.map((arg) => (arg.key === 'Remark' ? '' : `${arg.key}: `) + show(arg)).join('; ');
}

/** The compiler's words, as written. */
export function remarkMessage(remark: Pick<Remark, 'args'>): string {
  return join(remark, (arg) => arg.value);
}

/** The compiler's words, with the functions that they name demangled. */
export function readableMessage(remark: Pick<Remark, 'args'>): string {
  return join(remark, ({ key, value }) =>
    symbolKeys.has(key) || /^_[ZRQ]\S+$/.test(value) ? readableName(value) : value,
  ).trim();
}
