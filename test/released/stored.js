// The project that the release left in test/fixtures/released.
import { cpSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, root } from '../support/cli.js';

export const fixtures = path.join(root, 'test', 'fixtures', 'released');

/** This stands in the fixtures for the project's folder on the machine that made them. */
export const PROJECT = '/released/project';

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
