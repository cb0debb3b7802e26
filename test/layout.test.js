import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { root } from './support/cli.js';

const src = path.join(root, 'src');

/** From each source file to those that it imports, for types alone and on demand too. */
function importsInSource() {
  const files = readdirSync(src, { recursive: true }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file) =>
    [
      ...readFileSync(path.join(src, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g),
    ].map(([, name]) => path.join(path.dirname(file), `${name}.ts`));
  return new Map(files.map((file) => [file, importsOf(file)]));
}

function cycleIn(imports) {
  const cleared = new Set();
  const search = (file, way) => {
    if (way.includes(file)) return [...way.slice(way.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    cleared.add(file);
    return (imports.get(file) ?? []).reduce(
      (found, next) => found ?? search(next, [...way, file]),
      undefined,
    );
  };
  return [...imports.keys()].reduce((found, file) => found ?? search(file, []), undefined);
}

describe('the source', () => {
  it('has no files that import each other, directly or through others', () => {
    const imports = importsInSource();
    assert.equal(cycleIn(imports), undefined);
    const circular = new Map([
      ...imports,
      [path.join('support', 'errors.ts'), [path.join('cli', 'main.ts')]],
    ]);
    assert.ok(cycleIn(circular));
  });
});
