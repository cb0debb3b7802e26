import { split } from 'shlex';
import { UserError } from '../support/errors.js';

/** Splits as a shell would, though no shell sees the text. */
export function splitWords(text: string): string[] {
  if (/\p{Cc}/u.test(text.replace(/\s/g, '')))
    throw new UserError('This holds control characters. Is it text?');
  try {
    return split(text.replace(/\u00a0/g, ' '));
  } catch {
    throw new UserError(`A quote is not closed in ${text}`);
  }
}
