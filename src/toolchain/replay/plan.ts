// Picks from a build's record the steps that lead to the files that it installs.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { isInside, realPath } from '../../support/walk.js';
import type { Step } from '../record/model.js';
import { compilesIn } from '../record/steps.js';
import { groupsOf, isInput, valueOf, type Group } from '../record/words.js';
import { CannotReplay } from './model.js';

/** The compile of one source. */
export type Unit = Step & { source: string };

/** An archive or a link, with the units and products that its input words stand for. */
export interface Product {
  step: Step;
  groups: Group[];
  inputs: Map<Group, Unit | Product>;
}

export interface Plan {
  /** Every compile of the build, since a Fortran module need not be linked to be used. */
  units: Unit[];
  /** The links whose outputs are installed, by their path in the installed folder. */
  targets: Map<string, Product>;
}

export const isUnit = (node: Unit | Product): node is Unit => 'source' in node;

export const sourcePathOf = ({ directory, source }: Unit): string =>
  path.resolve(directory, source);

/** `copy` is that of the config. */
export function planOf(steps: readonly Step[], buildDir: string, copy: readonly string[]): Plan {
  if (steps.length === 0) throw new CannotReplay('its compiles and links are not recorded');
  const unitsOf = new Map(steps.map((step) => [step, compilesIn(step)]));
  const byOutput = new Map(steps.map((step) => [realPath(step.output), step]));
  const products = new Map<Step, Product>();

  const productOf = (step: Step): Product => {
    const known = products.get(step);
    if (known) return known;
    const groups =
      step.kind === 'link' ? groupsOf(step.arguments) : step.arguments.map((word): Group => [word]);
    const product: Product = { step, groups, inputs: new Map() };
    products.set(step, product);
    for (const group of groups) {
      const input = inputOf(group, product);
      if (input) product.inputs.set(group, input);
    }
    return product;
  };
  const inputOf = (group: Group, { step, groups }: Product): Unit | Product | undefined => {
    const own = unitsOf.get(step)?.find(({ source }) => source === group[0]);
    const file = own
      ? undefined
      : fileOf(group, groups, step.directory, (each) => byOutput.has(each));
    if (file === undefined) return own;
    const maker = byOutput.get(file);
    const name = path.basename(file);
    if (!maker || maker === step) {
      const isOurs = /\.o(?:bj)?$/.test(file) || !existsSync(file);
      if (isOurs) throw new CannotReplay(`no recorded command made ${name}`);
      return undefined;
    }
    if (maker.kind !== 'compile') return productOf(maker);
    if (steps.indexOf(maker) > steps.indexOf(step))
      throw new CannotReplay(`${name} is compiled again after it is used`);
    return unitsOf.get(maker)?.[0];
  };

  const links = steps.filter(({ kind }) => kind === 'link');
  const targets = new Map<string, Product>();
  for (const entry of copy) {
    const file = path.resolve(buildDir, entry);
    const real = realPath(file);
    const inside = links.filter(({ output }) => isInside(realPath(output), real));
    for (const link of inside) {
      const rest = path.relative(real, realPath(link.output));
      const keepsPath = rest !== '' && isInside(file, buildDir);
      const name = keepsPath ? path.relative(buildDir, file) : path.basename(file);
      targets.set(path.join(name, rest), productOf(link));
    }
    // The build may have moved or copied the file after its link.
    const [namesake, other] = links.filter(
      ({ output }) => path.basename(output) === path.basename(file),
    );
    if (inside.length === 0 && namesake && !other)
      targets.set(path.basename(file), productOf(namesake));
  }
  if (targets.size === 0) throw new CannotReplay('no recorded link made a file that copy names');
  const units = [...unitsOf.values()].flat();
  for (const step of [...units, ...products.keys()]) checkRepeatable(step);
  return { units, targets };
}

/** The real path of the input that a word names, if it names one. */
function fileOf(
  group: Group,
  groups: readonly Group[],
  directory: string,
  isMade: (file: string) => boolean,
): string | undefined {
  if (isInput(group)) return realPath(path.resolve(directory, group[0]));
  const library = valueOf(group, '-l');
  if (library === undefined) return undefined;
  const endings = groups.some(([word]) => word === '-static') ? ['a'] : ['so', 'a'];
  const names = library.startsWith(':')
    ? [library.slice(1)]
    : endings.map((end) => `lib${library}.${end}`);
  return groups
    .flatMap((each) => valueOf(each, '-L') ?? [])
    .flatMap((folder) => names.map((name) => realPath(path.resolve(directory, folder, name))))
    .find((file) => isMade(file) || existsSync(file));
}

function checkRepeatable({ tool, program, arguments: words }: Step): void {
  if (tool === 'other')
    throw new CannotReplay(`the options of ${path.basename(program)} are not understood`);
  const isGcc = tool === 'gcc' || tool === 'gfortran';
  for (const word of words) {
    if (isGcc && /^-f(?:profile-use|branch-probabilities)/.test(word))
      throw new CannotReplay(`GCC finds the profile of ${word} by the object's path`);
    if (
      /^-f(?:modules-ts|module-(?:file|mapper|output)|prebuilt-module-path)|^--precompile$/.test(
        word,
      )
    )
      throw new CannotReplay('it uses C++ modules');
    if (/^(?:-Wl,)?@|^-Wl,.*\.[ao](?:,|$)/.test(word))
      throw new CannotReplay(`the inputs in ${word} are not followed`);
  }
}

/** The units that a product is made of. */
export function unitsIn(product: Product, seen = new Set<Product>()): Unit[] {
  if (seen.has(product)) return [];
  seen.add(product);
  return [...product.inputs.values()].flatMap((node) =>
    isUnit(node) ? node : unitsIn(node, seen),
  );
}
