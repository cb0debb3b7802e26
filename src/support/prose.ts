// Our own sentences are plain text with `backticks` around code. They may hold a user's names.
import { escapeHtml, escapeMarkdown, markdownCode } from './escape.js';

type Render = (text: string) => string;

function rendered(text: string, words: Render, code: Render): string {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? code(part) : words(part)))
    .join('');
}

export const proseHtml: Render = (text) =>
  rendered(text, escapeHtml, (code) => `<code>${escapeHtml(code)}</code>`);

export const proseMarkdown: Render = (text) => rendered(text, escapeMarkdown, markdownCode);

/** For a place that cannot show code differently. */
export const prosePlain: Render = (text) => rendered(text, String, String);

/** `a`, `b` and `c`, each as code. */
export function codeList(names: readonly string[]): string {
  const spans = names.map((name) => `\`${name}\``);
  return spans.length < 2 ? spans.join('') : `${spans.slice(0, -1).join(', ')} and ${spans.at(-1)}`;
}
