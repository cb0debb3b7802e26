import { createHash } from 'node:crypto';
import { assetText } from '../../support/assets.js';
import { escapeHtml } from '../../support/escape.js';

export interface Page {
  title: string;
  /** HTML. It may hold no script and no `style` attribute: the page's policy refuses them. */
  body: string;
  /** Files of media/report/. The theme is always there. */
  styles?: readonly string[];
  scripts?: readonly string[];
}

/** A whole page that needs no other file, and can load none. */
export function htmlPage({ title, body, styles = [], scripts = [] }: Page): string {
  const style = joined(['theme.css', ...styles]);
  const script = joined(scripts);
  const policy = `default-src 'none'; base-uri 'none'; style-src ${style.hash}; script-src ${script.hash}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${style.text}</style>
</head>
<body>
${body}
${script.text && `<script type="module">${script.text}</script>`}
</body>
</html>
`;
}

/** Data for a page's script, which finds it by `id`. */
export function htmlData(id: string, data: unknown): string {
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return `<script type="application/json" id="${id}">${json}</script>`;
}

export function htmlNotice(text: string): string {
  return `<p class="notice">${escapeHtml(text)}</p>`;
}

const assets = new Map<string, { text: string; hash: string }>();

function joined(names: readonly string[]): { text: string; hash: string } {
  let asset = assets.get(names.join());
  if (!asset) {
    const texts = names.map((name) => assetText(`media/report/${name}`));
    // A browser hashes what it parsed, in which every line ends with a line feed.
    const text = texts.join('\n').replaceAll('\r\n', '\n');
    asset = { text, hash: `'sha256-${createHash('sha256').update(text).digest('base64')}'` };
    assets.set(names.join(), asset);
  }
  return asset;
}
