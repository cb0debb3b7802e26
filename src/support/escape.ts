// Text from users and compilers stays text: one escape for each place it can be shown in.

export function escapeHtml(text: string): string {
  if (!/[&<>"']/.test(text)) return text;
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** For running text and table cells. Line breaks become spaces. */
export function escapeMarkdown(text: string): string {
  return escapeTerminal(text.replace(/\s*[\r\n]\s*/g, ' '))
    .replace(/[\\`*_[\]<>|~&#!$@]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replace(/^(\s*\d*)([-+=.)])(?=\s|$)/, '$1\\$2');
}

/** A Markdown code span that no backtick in the text can end. */
export function markdownCode(text: string): string {
  const flat = escapeTerminal(text.replace(/\s*[\r\n]\s*/g, ' '));
  const fence = longerFence(flat, 1);
  return flat.includes('`') ? `${fence} ${flat} ${fence}` : `${fence}${flat}${fence}`;
}

export function markdownBlock(text: string, language = ''): string {
  const fence = longerFence(text, 3);
  return `${fence}${language}\n${escapeTerminal(text)}\n${fence}`;
}

function longerFence(text: string, least: number): string {
  const runs = text.match(/`+/g) ?? [];
  return '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), least));
}

/** GitHub Actions obeys these at the start of any line that a step prints, and the older form anywhere. */
const workflowCommand =
  /:(?<=^[ \t]*:)(?=:(?:error|warning|notice|debug|echo|(?:end)?group|stop-commands|(?:add|set|save|remove)-\w+)(?: |::))|#(?=#\[[a-z-]+[ \]])/gim;

/**
 * Shows control characters as `\x1b`, so that they cannot steer a terminal, and likewise the first
 * character of a command to a CI runner. Keeps tabs and newlines.
 */
export function escapeTerminal(text: string): string {
  const shown = (char: string): string => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const plain = text.replace(/[^\P{Cc}\t\n]/gu, shown);
  return plain.includes('::') || plain.includes('##[')
    ? plain.replace(workflowCommand, shown)
    : plain;
}

/** A cell for csv-stringify, which guards formulas itself unless spaces come first: a spreadsheet may trim those. */
export const escapeCell = (text: string): string =>
  escapeTerminal(text).replace(/^\s+[-+=@]/, "'$&");
