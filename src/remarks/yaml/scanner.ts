// Reads the regular form of LLVM's YAML. One expression checks every byte of a record in a single
// pass, and the decoding of each field is left until it is read.
import { type Location, type Remark, type RemarkArg, keep } from '../model.js';
import { UndecodedRemark, decodeArg, decodeArgs } from './args.js';
import { locationAt, regularHead, regularRecord } from './patterns.js';
import { copyOf, rememberingLast, scalar } from './scalar.js';

type Head = Pick<Remark, 'tag' | 'pass' | 'name'>;

const heads = new Map<string, Head>();
const mostHeads = 1000;
/** Longer arguments are mostly C++ symbols, which take less memory as shared strings. */
const mostUndecodedCharacters = 1000;

function decodeHead(raw: string): Head {
  let head = heads.get(raw);
  if (!head) {
    const [, tag = '', pass = '', name = ''] = regularHead.exec(raw) ?? [];
    if (heads.size >= mostHeads) heads.clear();
    heads.set(copyOf(raw), (head = { tag: scalar(tag), pass: scalar(pass), name: scalar(name) }));
  }
  return head;
}

const headOf = rememberingLast(decodeHead);
const fileOf = rememberingLast(scalar);
const functionOf = rememberingLast(scalar);

class ScannedRemark implements Remark {
  readonly tag: string;
  readonly pass: string;
  readonly name: string;
  private decodedLocation: Location | undefined;
  private decodedArgs: RemarkArg[] | undefined;

  constructor(private readonly match: RegExpExecArray) {
    const head = headOf(match[1] ?? '');
    this.tag = head.tag;
    this.pass = head.pass;
    this.name = head.name;
  }

  get location(): Location | undefined {
    return (this.decodedLocation ??= locationAt(this.match, 2, fileOf));
  }

  get function(): string {
    return functionOf(this.match[5] ?? '');
  }

  get hotness(): number | undefined {
    return this.match[6] === undefined ? undefined : Number(this.match[6]);
  }

  get added(): boolean | undefined {
    return this.match[7] === undefined ? undefined : this.match[7] === 'true';
  }

  get args(): RemarkArg[] {
    return (this.decodedArgs ??= decodeArgs(this.match[8] ?? ''));
  }

  argNamed(key: string, nth: number): RemarkArg | undefined {
    return decodeArg(this.match[8] ?? '', key, nth);
  }

  undecodedCopy(): Remark {
    const text = this.match[8] ?? '';
    const isWorthIt = !this.decodedArgs && text.length <= mostUndecodedCharacters;
    return isWorthIt && this.added === undefined ? new UndecodedRemark(this, text) : keep(this);
  }
}

/** Visits the regular records that follow each other from `start`, and gives where they end. */
export function scanRegular(text: string, start: number, visit: (remark: Remark) => void): number {
  for (let at = start; ;) {
    regularRecord.lastIndex = at;
    const match = regularRecord.exec(text);
    if (!match) return at;
    at = regularRecord.lastIndex;
    visit(new ScannedRemark(match));
  }
}
