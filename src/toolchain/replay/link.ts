// Repeats a build's archives and links with other objects.
import { mkdir, mkdtemp, symlink } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { getOrAdd } from '../../support/collections.js';
import { isInput, valueOf, wordsOf, type Group } from '../record/words.js';
import { portable, repeat } from './call.js';
import type { Variation } from './model.js';
import type { Made } from './objects.js';
import { isUnit, type Product, type Unit } from './plan.js';

const isShared = ({ groups }: Product): boolean => groups.some(([word]) => word === '-shared');

/** Gives a function that makes a product under `scratch`, once, and tells its path. */
export function linkerOf(
  objects: ReadonlyMap<Unit, Made>,
  variation: Variation,
  scratch: string,
  context: Context,
): (product: Product) => Promise<string> {
  const made = new Map<Product, Promise<string>>();
  const libraries = path.join(scratch, 'lib');
  let hasLibraries = false;
  const make = (product: Product): Promise<string> => getOrAdd(made, product, () => link(product));

  async function link(product: Product): Promise<string> {
    const { step, groups, inputs } = product;
    const cwd = await mkdtemp(path.join(scratch, 'link-'));
    const name = path.basename(step.output);
    const output = path.join(cwd, name);
    const options = portable(groups, step.directory);
    const changed: Group[] = [];
    for (const [at, group] of groups.entries()) {
      const input = inputs.get(group);
      if (input)
        changed.push([isUnit(input) ? (objects.get(input)?.object ?? '') : await make(input)]);
      else if (isInput(group)) changed.push([path.resolve(step.directory, group[0])]);
      else if (valueOf(group, '-x') === undefined) changed.push(...(options[at] ?? []));
    }
    const words = wordsOf(changed);
    if (step.kind === 'archive') {
      await repeat(
        step,
        { args: ['qcs', output, ...words], cwd, what: `Archiving ${name}` },
        context,
      );
      return output;
    }
    const extra = isShared(product) ? [] : (variation.linkInputs ?? []);
    const args = [
      // The older kind of search path comes before LD_LIBRARY_PATH, which may name the user's library.
      ...(hasLibraries ? ['-Xlinker', '-rpath', '-Xlinker', libraries] : []),
      ...extra.flatMap((file) => (file.endsWith('.c') ? ['-x', 'c', file, '-x', 'none'] : file)),
      ...words,
      ...(variation.flags?.({ tool: step.tool }) ?? []),
      ...(hasLibraries ? ['-Wl,--disable-new-dtags'] : []),
      ...(step.tool === 'clang' ? ['-Qunused-arguments'] : []),
    ];
    await repeat(step, { args: [...args, '-o', output], cwd, what: `Linking ${name}` }, context);
    if (isShared(product)) {
      const linker = words
        .filter((word) => word !== '-Xlinker')
        .join('\n')
        .replaceAll('-Wl,', '');
      const soname = /^(?:--?soname|-h)[=\n](.+)/m.exec(linker)?.[1];
      await mkdir(libraries, { recursive: true });
      await symlink(output, path.join(libraries, path.basename(soname ?? name)));
      hasLibraries = true;
    }
    return output;
  }
  return make;
}
