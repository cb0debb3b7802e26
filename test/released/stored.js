// The project that the release left in test/fixtures/released, and the editor's state for it.
import { cpSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, root } from '../support/cli.js';

export const fixtures = path.join(root, 'test', 'fixtures', 'released');

/** These stand in the fixtures for the folders of the machine that made them. */
export const [PROJECT, EXTENSION] = ['/released/project', '/released/extension'];

export function replaceIn(folder, replace) {
  for (const name of readdirSync(folder, { recursive: true })) {
    const file = path.join(folder, name);
    if (statSync(file).isFile()) writeFileSync(file, replace(readFileSync(file, 'utf8')));
  }
}

export function releasedProject() {
  const folder = folderWith();
  cpSync(path.join(fixtures, 'project'), folder, { recursive: true });
  replaceIn(folder, (text) => text.replaceAll(PROJECT, folder));
  return folder;
}

/** Writes these items of VS Code's workspace state, and gives all of them. A browser keeps it in IndexedDB. */
export function exchangeState(page, items = {}) {
  return page.evaluate(async (items) => {
    // The test loader would wrap a named function in a helper that the page does not have.
    const [done] = [
      (request) =>
        new Promise((resolve) =>
          request.addEventListener('success', () => resolve(request.result)),
        ),
    ];
    const { indexedDB } = globalThis;
    const { name } = (await indexedDB.databases()).find((each) =>
      /^vscode-web-state-db-(?!global|empty)/.test(each.name),
    );
    const database = await done(indexedDB.open(name));
    const table = database.transaction('ItemTable', 'readwrite').objectStore('ItemTable');
    for (const [key, value] of Object.entries(items)) table.put(value, key);
    const [keys, values] = await Promise.all([done(table.getAllKeys()), done(table.getAll())]);
    database.close();
    return Object.fromEntries(keys.map((key, index) => [key, values[index]]));
  }, items);
}
