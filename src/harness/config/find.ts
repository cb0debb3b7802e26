import { readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { isRemarkFileName } from '../../remarks/names.js';
import { decodeText } from '../../support/text.js';
import { looksLikeConfig } from './detect.js';
import type { Config } from './model.js';
import { parseConfig } from './parse.js';

const mostConfigBytes = 1 << 20;

export const isYamlName = (name: string): boolean =>
  /\.ya?ml$/.test(name) && !isRemarkFileName(name);

/** The file's text, if it is a config. */
export function configTextOf(file: string): string | undefined {
  try {
    if (!isYamlName(path.basename(file)) || statSync(file).size > mostConfigBytes) return undefined;
    const { text } = decodeText(readFileSync(file));
    return looksLikeConfig(text) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** The configs directly in a folder, by name. Only those that hold `word` are parsed. */
export function configsIn(folder: string, word = ''): Config[] {
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch {
    return [];
  }
  return names.sort().flatMap((name) => {
    const file = path.join(folder, name);
    const text = configTextOf(file);
    return text?.includes(word) ? [parseConfig(text, file)] : [];
  });
}
