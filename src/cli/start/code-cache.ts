// Keeps V8's bytecode between runs, which saves a short command a tenth of its time. Node has such
// a cache only from version 22. Whatever goes wrong here, the code is compiled from its source.
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { isElectron } from '../../process/electron.js';

const version = 1;

/** A line of JSON. Each chunk's source and bytecode follow it, with these lengths. */
interface Index {
  version: number;
  chunks: [name: string, sourceBytes: number, codeBytes: number][];
}

interface Entry {
  source: Buffer;
  code: Buffer;
}

/** Each command has a file, since the bytecode covers only the functions that ran. */
export function cacheFileFor(word: string | undefined, env: NodeJS.ProcessEnv): string | undefined {
  const home = env.XDG_CACHE_HOME || (env.HOME && path.join(env.HOME, '.cache'));
  if (!home || !path.isAbsolute(home) || env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  if (isElectron()) return undefined;
  const command = /^-*([a-z]+)/.exec(word ?? '')?.[1] ?? 'help';
  return path.join(home, 'faros', `${command}-${process.arch}-${process.versions.v8}`);
}

export class CodeCache {
  private readonly stored: ReadonlyMap<string, Entry>;
  private readonly scripts = new Map<string, { source: Buffer; script: Script }>();
  /** What is stored is of another version of the command, or was saved under other flags. */
  private isForeign = false;
  private isOutdated = false;

  constructor(private readonly file: string | undefined) {
    this.stored = file === undefined ? new Map() : entriesIn(file);
  }

  /** The script gives a function of `parameters`, whose body is the source. */
  compile(filename: string, source: Buffer, parameters: string): Script {
    const name = path.basename(filename);
    const entry = this.stored.get(name);
    // V8 compares only the length of the source.
    const cachedData = entry?.source.equals(source) ? entry.code : undefined;
    const text = `(function (${parameters}) {${source.toString()}\n})`;
    const script = new Script(text, { filename, cachedData });
    // Only the first chunk tells: V8 rejects all bytecode once a command has changed one of its flags.
    if (this.scripts.size === 0) this.isForeign = !cachedData || script.cachedDataRejected === true;
    this.isOutdated ||= !cachedData || this.isForeign;
    this.scripts.set(name, { source, script });
    return script;
  }

  async save(): Promise<void> {
    if (!this.isOutdated || this.file === undefined) return;
    // Other options of the command load other chunks.
    const entries = new Map(this.isForeign ? [] : this.stored);
    for (const [name, { source, script }] of this.scripts) {
      entries.set(name, { source, code: script.createCachedData() });
    }
    const index: Index = {
      version,
      chunks: [...entries].map(([name, { source, code }]) => [name, source.length, code.length]),
    };
    const parts = [...entries.values()].flatMap(({ source, code }) => [source, code]);
    const content = Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...parts]);
    try {
      mkdirSync(path.dirname(this.file), { recursive: true, mode: 0o700 });
      const { saveFile } = await import('../../support/whole-file.js');
      await saveFile(this.file, content);
    } catch {
      // A home folder may be full or read-only.
    }
  }
}

function entriesIn(file: string): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  try {
    const bytes = ownContentOf(file);
    let at = bytes.indexOf('\n') + 1;
    const index = JSON.parse(bytes.toString('utf8', 0, at)) as Index;
    const take = (length: number): Buffer => bytes.subarray(at, (at += length));
    for (const [name, sourceBytes, codeBytes] of index.chunks) {
      entries.set(name, { source: take(sourceBytes), code: take(codeBytes) });
    }
    if (index.version === version && at === bytes.length) return entries;
  } catch {
    // There is no file yet, or it is damaged.
  }
  return new Map();
}

/** Bytecode is run, so another user's file is not read. Under `sudo`, HOME may be another's. */
function ownContentOf(file: string): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const isOwn = fstatSync(descriptor).uid === process.getuid?.();
    return isOwn ? readFileSync(descriptor) : Buffer.alloc(0);
  } finally {
    closeSync(descriptor);
  }
}
