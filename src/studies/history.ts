import { mkdirSync, writeFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { readableName } from '../remarks/demangle.js';
import { getOrAdd } from '../support/collections.js';
import type { Version } from './dumps.js';

export interface Step {
  /** LLVM's name for the pass; several, joined by ` + `, where their changes cannot be told apart. */
  pass: string;
  /** Files that hold the function's IR. */
  before: string;
  after: string;
  instructionsBefore: number;
  instructionsAfter: number;
}

export interface FunctionSteps {
  name: string;
  symbol: string;
  /** It is not in the output: it was inlined everywhere, or never used. */
  removed: boolean;
  steps: Step[];
}

/** Writes each version of each function to a file of its own. */
export class History {
  private readonly functions = new Map<
    string,
    { folder: string; file: string; size: number; steps: Step[] }
  >();

  private constructor(private readonly folder: string) {}

  static async in(folder: string): Promise<History> {
    await rm(folder, { recursive: true, force: true });
    await mkdir(folder, { recursive: true });
    return new History(folder);
  }

  add({ symbol, passes, text }: Version): void {
    const entry = getOrAdd(this.functions, symbol, () => {
      const folder = path.join(
        this.folder,
        `${this.functions.size + 1}-${fileName(readableName(symbol))}`,
      );
      mkdirSync(folder);
      const file = path.join(folder, '000-start.ll');
      // A function that a pass makes starts from nothing.
      writeFileSync(file, passes.length === 0 ? text : '');
      return { folder, file, size: passes.length === 0 ? instructionsIn(text) : 0, steps: [] };
    });
    if (passes.length === 0) return;
    const pass = passes.join(' + ');
    const number = String(entry.steps.length + 1).padStart(3, '0');
    const [file, size] = [
      path.join(entry.folder, `${number}-${fileName(pass)}.ll`),
      instructionsIn(text),
    ];
    writeFileSync(file, text);
    entry.steps.push({
      pass,
      before: entry.file,
      after: file,
      instructionsBefore: entry.size,
      instructionsAfter: size,
    });
    Object.assign(entry, { file, size });
  }

  list(remaining: Set<string>): FunctionSteps[] {
    return [...this.functions]
      .filter(([, { steps }]) => steps.length > 0)
      .map(([symbol, { steps }]) => ({
        name: readableName(symbol),
        symbol,
        removed: !remaining.has(symbol),
        steps,
      }))
      .sort((a, b) => Number(a.removed) - Number(b.removed));
  }
}

const fileName = (text: string): string => text.replace(/[^\w.]+/g, '_').slice(0, 60);
const instructionsIn = (text: string): number => text.match(/^ {2}[^\s\]]/gm)?.length ?? 0;
