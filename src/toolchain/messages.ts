import { existsSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { CompilerMessage } from '../process/events.js';

const MESSAGE = /^(\S.*?):(\d+):(?:(\d+):)? (?:fatal )?(error|warning): (.*)$/i;
/** GNU Fortran gives the position, then the source, and only then the message. */
const POSITION_ALONE = /^\S.*:\d+:\d+:$/;
const MESSAGE_ALONE = /^(?:Fatal )?(?:Error|Warning): /;
const DIRECTORY = /^\S*(?:make|ninja)\S*: (Entering|Leaving) directory [`'‘"](.*)['’"]$/;

/** Picks the errors and warnings of clang, GCC and flang out of a build's output. */
export class CompilerMessageParser {
  private readonly entered: string[] = [];
  /** Messages whose file was in no folder known at the time, with `path` as the compiler wrote it. */
  private readonly unplaced: CompilerMessage[] = [];
  private position = '';

  constructor(
    private readonly cwd: string,
    private readonly report: (message: CompilerMessage) => void,
  ) {}

  /** Takes the next line of output. */
  read(line: string): void {
    const text = stripVTControlCharacters(line).trimEnd();
    this.followDirectory(text);
    const message = this.messageIn(text);
    if (!message) return;
    // Under make -j several folders are open at once, so the latest need not be the right one.
    const found = findIn([...this.entered.toReversed(), this.cwd], message.path);
    if (found) this.report({ ...message, path: found });
    else this.unplaced.push(message);
  }

  /** Reports the rest. `folders` are where else a command may have gone without saying so. */
  finish(folders: string[] = []): void {
    for (const message of this.unplaced.splice(0)) {
      const found = findIn(folders, message.path) ?? path.resolve(this.cwd, message.path);
      this.report({ ...message, path: found });
    }
  }

  private followDirectory(text: string): void {
    const [, move, name] = DIRECTORY.exec(text) ?? [];
    if (name === undefined) return;
    const folder = path.resolve(this.cwd, name);
    if (move === 'Entering') this.entered.push(folder);
    else if (this.entered.includes(folder))
      this.entered.splice(this.entered.lastIndexOf(folder), 1);
  }

  private messageIn(text: string): CompilerMessage | undefined {
    if (POSITION_ALONE.test(text)) this.position = text;
    const whole = MESSAGE_ALONE.test(text) ? `${this.position} ${text}` : text;
    if (whole !== text) this.position = '';
    const [, file, line, column = 0, severity = '', message = ''] = MESSAGE.exec(whole) ?? [];
    if (file === undefined || file.startsWith('<')) return undefined;
    return {
      severity: severity.toLowerCase() === 'error' ? 'error' : 'warning',
      path: file,
      line: Number(line),
      column: Number(column),
      message,
    };
  }
}

function findIn(folders: string[], file: string): string | undefined {
  return folders
    .map((folder) => path.resolve(folder, file))
    .find((candidate) => existsSync(candidate));
}

/** The folders that the plain `cd`s of a shell command lead to. */
export function foldersEnteredBy(command: string, cwd: string): string[] {
  let folder = cwd;
  return [...command.matchAll(/\bcd\s+(?:"([^"]+)"|'([^']+)'|([^\s;&|)]+))/g)].map(
    ([, double, single, bare = '']) => (folder = path.resolve(folder, double ?? single ?? bare)),
  );
}
