import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../cli.js';

/** How long any one wait may take, in milliseconds. Only a failing test pays for it. */
export const patience = Number(process.env.FAROS_TEST_PATIENCE ?? 90) * 1000;

const themes = {
  light: { name: 'Light Modern', selector: '.monaco-workbench.vs' },
  dark: { name: 'Dark Modern', selector: '.monaco-workbench.vs-dark' },
  'high-contrast': { name: 'Dark High Contrast', selector: '.monaco-workbench.hc-black' },
};

/** Repeats `attempt` until it gives something, for steps that can come too early. */
async function retry(what, attempt) {
  const deadline = Date.now() + patience;
  let cause;
  while (Date.now() < deadline) {
    const result = await attempt().catch((error) => void (cause = error));
    if (result) return result;
    await sleep(100);
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}

const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Matches a whole label, apart from the space that an icon leaves. */
function exactly(label) {
  return label instanceof RegExp ? label : new RegExp(`^\\s*${literal(label)}\\s*$`);
}

/** Runs in the page: the middle of the first drawn `text` in the active editor. */
function middleOfText(text) {
  const lines = [...document.querySelectorAll('.editor-group-container.active .view-line')];
  // The editor reuses its line elements, so their order in the page means nothing.
  lines.sort((a, b) => a.offsetTop - b.offsetTop);
  for (const line of lines) {
    const start = line.textContent.replaceAll('\u00a0', ' ').indexOf(text);
    if (start < 0) continue;
    let offset = start + Math.floor(text.length / 2);
    const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    while (nodes.nextNode() && offset >= nodes.currentNode.length) {
      offset -= nodes.currentNode.length;
    }
    const range = document.createRange();
    range.setStart(nodes.currentNode, offset);
    range.setEnd(nodes.currentNode, offset + 1);
    const { x, y, width, height } = range.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  }
  return undefined;
}

/** Runs in the page: the text that decorations draw at the ends of lines. */
function drawnLabels() {
  const spans = document.querySelectorAll('.view-line [class*="TextEditorDecorationType"]');
  const contents = [...spans].map((span) => getComputedStyle(span, '::after').content);
  return contents.filter((text) => text !== 'none').map((text) => text.slice(1, -1));
}

/** One window, driven by keyboard and mouse as a person would. */
export class Workbench {
  #release;

  constructor(page, release) {
    this.page = page;
    this.#release = release;
  }

  async ready() {
    await this.page.locator('.monaco-workbench .statusbar-item').first().waitFor();
    await this.page.locator('.explorer-folders-view').waitFor({ state: 'attached' });
  }

  /** Runs a command by its title in the palette, such as `FAROS: Build`. */
  async runCommand(title) {
    await this.#choose(`>${title}`, title);
  }

  /** Chooses from the open picker, by whole label or by regular expression. */
  async pick(label) {
    await this.#row(label).click();
  }

  /** Opens a file by its name, or by the end of its path, and puts the cursor on `line`. */
  async openFile(name, line) {
    const base = path.basename(name);
    await this.#choose(line ? `${name}:${line}` : name, new RegExp(`^${literal(base)}(:\\d+)?$`));
    const group = this.page.locator('.editor-group-container.active');
    await group.locator('.tab.active', { hasText: base }).waitFor();
    await group.locator('.view-line').first().waitFor();
    if (line) await this.page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  }

  /**
   * Rests the mouse on the first visible `text` in the editor, and gives the hover's locator. With
   * `expected`, it hovers again until the hover holds that text.
   */
  hover(text, expected) {
    const hover = this.page.locator('.monaco-editor .monaco-hover:visible').first();
    return retry(`a hover on "${text}"`, async () => {
      await this.page.mouse.move(0, 0);
      await hover.waitFor({ state: 'hidden', timeout: 5000 });
      const point = await this.page.evaluate(middleOfText, text);
      if (!point) throw new Error(`The editor does not show "${text}".`);
      await this.page.mouse.move(point.x - 1, point.y);
      await this.page.mouse.move(point.x, point.y);
      await hover
        .filter({ hasText: expected, hasNotText: 'Loading...' })
        .waitFor({ timeout: 10_000 });
      return hover;
    });
  }

  /** VS Code drops the request if diagnostics change meanwhile, so it is repeated until `title` shows. */
  openQuickFixes(title) {
    return retry(`the quick fix "${title}"`, async () => {
      await this.runCommand('Quick Fix...');
      await this.page.locator('.action-widget', { hasText: title }).waitFor({ timeout: 10_000 });
      return true;
    });
  }

  /** Waits until a label is drawn at the end of a line, by whole text or regular expression. */
  label(text) {
    return retry(`the label ${text}`, async () => {
      const labels = await this.page.evaluate(drawnLabels);
      const found = labels.find((label) => exactly(text).test(label));
      if (!found) throw new Error(`The labels are: ${labels.join(' | ')}`);
      return found;
    });
  }

  /** `light`, `dark` or `high-contrast`. */
  async setTheme(kind) {
    const { name, selector } = themes[kind];
    await this.runCommand('Preferences: Color Theme');
    await this.page.getByPlaceholder('Select Color Theme').fill(name);
    await this.pick(name);
    await this.page.locator(selector).waitFor();
    await this.page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
  }

  /** The frame that holds the content of the visible webview. */
  webview() {
    return retry('a webview', async () => {
      const outer = this.page.locator('iframe.webview.ready:visible').last().contentFrame();
      const inner = await outer.locator('#active-frame').elementHandle({ timeout: 5000 });
      return inner.contentFrame();
    });
  }

  /** Saves the window as .cache/screenshots/NAME.png, and gives that path. */
  async screenshot(name) {
    const file = path.join(root, '.cache', 'screenshots', `${name}.png`);
    await this.page.screenshot({ path: file, animations: 'disabled' });
    return file;
  }

  async close() {
    if (!this.page.isClosed()) await this.#release();
  }

  #row(label) {
    return this.page
      .locator('.quick-input-widget .monaco-list-row:visible')
      .filter({ has: this.page.locator('.label-name', { hasText: exactly(label) }) })
      .first();
  }

  /** The palette lists what exists as it opens, so it is opened again until the entry is there. */
  async #choose(query, label) {
    const input = this.page.locator('.quick-input-widget input');
    await retry(`"${query}" in the palette`, async () => {
      if (await input.isVisible()) await input.press('Escape', { timeout: 5000 });
      await this.page.keyboard.press('F1');
      await input.fill(query, { timeout: 5000 });
      await this.#row(label).waitFor({ timeout: 5000 });
      return true;
    });
    await this.pick(label);
  }
}
