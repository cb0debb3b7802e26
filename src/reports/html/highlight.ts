import hljs from 'highlight.js/lib/core';
import cpp from 'highlight.js/lib/languages/cpp';
import fortran from 'highlight.js/lib/languages/fortran';
import llvm from 'highlight.js/lib/languages/llvm';
import rust from 'highlight.js/lib/languages/rust';
import { languageOf } from '../../source/languages.js';
import { escapeHtml } from '../../support/escape.js';

const languages = { cpp, fortran, llvm, rust };

/** Generated sources beyond these sizes would take longer than all the rest of a report. */
const mostCharacters = 1_000_000;
const longestLine = 5_000;

/** Each line as HTML that stands alone, coloured for the language that the file's name tells. */
export function highlightLines(lines: readonly string[], file: string): string[] {
  const text = lines.join('\n');
  if (text.length > mostCharacters || lines.some((line) => line.length > longestLine)) {
    return lines.map(escapeHtml);
  }
  const language = grammarOf(file);
  if (!hljs.getLanguage(language)) hljs.registerLanguage(language, languages[language]);
  return closedLines(hljs.highlight(text, { language, ignoreIllegals: true }).value);
}

/** The standard library's headers have no extension, so C++ is the default. */
function grammarOf(file: string): keyof typeof languages {
  const language = languageOf(file);
  return language === 'fortran' || language === 'llvm' || language === 'rust' ? language : 'cpp';
}

/** A comment's span may cross lines: each line closes what is open, and the next reopens it. */
function closedLines(html: string): string[] {
  const open: string[] = [];
  return html.split('\n').map((line) => {
    const reopened = open.join('');
    for (const tag of line.match(/<[^>]+>/g) ?? []) {
      if (tag === '</span>') open.pop();
      else open.push(tag);
    }
    return reopened + line + '</span>'.repeat(open.length);
  });
}
