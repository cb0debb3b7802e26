export type LineKind = 'code' | 'blank' | 'directive' | 'preprocessor';

const commentsAndStrings = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/g;

/** The lines of C-like text with spaces for its comments. */
export function withoutComments(text: string): string[] {
  const blanked = (found: string): string =>
    found.startsWith('/') ? found.replace(/[^\n]/g, ' ') : found;
  return text.replace(commentsAndStrings, blanked).split('\n');
}

/** A macro alone on its line, such as `OMP_PARALLEL_FOR`, is taken for a directive. */
const directive = /^\s*(?:#\s*pragma\b|(?:_Pragma\s*\(.*\)|[A-Z][A-Z\d_]*(?:\([^;{}]*\))?)\s*$)/;

/** What each line is, for lines without comments. A continued line is what its start is. */
export function classifyC(lines: readonly string[]): LineKind[] {
  let continued: LineKind | undefined;
  return lines.map((line) => {
    const kind = continued ?? kindOfC(line);
    continued = kind !== 'code' && /\\\s*$/.test(line) ? kind : undefined;
    return kind;
  });
}

function kindOfC(line: string): LineKind {
  if (directive.test(line)) return 'directive';
  if (/^\s*#/.test(line)) return 'preprocessor';
  return line.trim() === '' ? 'blank' : 'code';
}

export function classifyFortran(lines: readonly string[], isFixedForm: boolean): LineKind[] {
  return lines.map((line) => {
    const text = isFixedForm ? line.replace(/^[c*]/i, '!') : line;
    if (/^\s*!(?:\$omp|\$acc|dir\$|gcc\$)(?!\s*end)/i.test(text)) return 'directive';
    if (/^\s*#/.test(text)) return 'preprocessor';
    return /^\s*(?:!|$)/.test(text) ? 'blank' : 'code';
  });
}
