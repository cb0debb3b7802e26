// VS Code's watcher holds each change back for over 100 ms. The folders with the remarks of the open
// sources are therefore also watched directly. Whatever this misses, VS Code's watcher tells later.
import { type FSWatcher, statSync, watch } from 'node:fs';
import path from 'node:path';

const quietMs = 10;
const mostFolders = 32;
/** A compiler writes whole buffers until its last write. */
const bufferBytes = 4096;

export class LiveFiles {
  private watchers: FSWatcher[] = [];
  private readonly timers = new Map<string, NodeJS.Timeout>();

  /** `written` hears of each file in those folders that seems complete. */
  constructor(private readonly written: (file: string) => void) {}

  /** Watches these folders and no others. A folder that was made anew is watched anew. */
  follow(folders: readonly string[]): void {
    const old = this.watchers;
    // Windows cannot remove a folder that is being watched.
    const watched = process.platform === 'win32' ? [] : folders.slice(0, mostFolders);
    this.watchers = watched.flatMap((folder) => this.watcherOf(folder) ?? []);
    for (const watcher of old) watcher.close();
  }

  close(): void {
    this.follow([]);
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  private watcherOf(folder: string): FSWatcher | undefined {
    try {
      return watch(folder, { persistent: false }, (_, name) => {
        if (name !== null) this.note(path.join(folder, name));
      }).on('error', () => undefined);
    } catch {
      return undefined;
    }
  }

  private note(file: string): void {
    clearTimeout(this.timers.get(file));
    const tell = (): void => {
      this.timers.delete(file);
      if (seemsComplete(file)) this.written(file);
    };
    this.timers.set(file, setTimeout(tell, quietMs).unref());
  }
}

function seemsComplete(file: string): boolean {
  try {
    return statSync(file).size % bufferBytes !== 0;
  } catch {
    return false;
  }
}
