// What the place of a merged remark file says about it: `<root>/reports/<program>/<build>.opt.yaml`.
// A study's root is `faros-studies/<source>`, and its builds are its variants.
import path from 'node:path';

const studiesFolder = 'faros-studies';

/** The folder that holds `reports/`, given `reports/<program>`. */
export const rootOfReports = (programFolder: string): string =>
  path.resolve(programFolder, '../..');

export const studyRootOf = (cwd: string, name: string): string =>
  path.join(cwd, studiesFolder, name);

export function isStudyVariant(mergedFile: string): boolean {
  return path.basename(path.dirname(rootOfReports(path.dirname(mergedFile)))) === studiesFolder;
}
