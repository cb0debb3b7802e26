// Reads what LLVM's `-print-changed -print-before-changed` writes, as the history of each function.

export interface Version {
  /** The function's linkage name. */
  symbol: string;
  /** Several where LLVM showed the function only after the last of them. None for the start. */
  passes: string[];
  text: string;
}

const BANNER = /^\*\*\* IR (?:Dump (At Start|Before|After)|(?:Pass|Deleted After)) ?(.*?) ?\*\*\*$/;
/** These run other passes. */
const CONTAINER = /PassManager|PassAdaptor|RepeatedPass|WrapperPass|PipelinePass/;
const DEFINITION = /^(?:; Function Attrs:.*\n)?define .*?@("[^"]*"|[-\w$.]+)\(.*\n[^]*?^\}$/gm;

/** The functions that a piece of IR defines, by linkage name. */
export function functionsIn(ir: string): Map<string, string> {
  return new Map(
    [...ir.matchAll(DEFINITION)].map(([text, name = '']) => [
      name.replace(/^"|"$/g, ''),
      // These numbers shift whenever any other function changes.
      `${text.replace(/(![\w.]+) !\d+| #\d+(?=$|,| \{| [a-z![])/gm, '$1').replace(/metadata !\d+/g, 'metadata')}\n`,
    ]),
  );
}

export class DumpReader {
  private readonly latest = new Map<string, string>();
  /** Loop passes whose result was printed only in part, or not at all, by function. */
  private readonly unseen = new Map<string, string[]>();
  /** The function that the pass manager is at. Before LLVM 19, a loop's banner does not name it. */
  private current = '';
  private banner: { when?: string; pass: string } | undefined;
  private lines: string[] = [];

  constructor(private readonly found: (version: Version) => void) {}

  read(line: string): void {
    const [match, when, rest = ''] = (line.startsWith('*** IR ') && BANNER.exec(line)) || [];
    if (match === undefined) {
      if (this.banner) this.lines.push(line);
      return;
    }
    this.endDump();
    const [, pass = '', unit, remark] =
      /^(.*?)(?: on (.*?))?(?: (omitted because no change|ignored|filtered out|invalidated))?$/.exec(
        rest,
      ) ?? [];
    if (unit !== undefined && this.latest.has(unit)) this.current = unit;
    if (remark === undefined) this.banner = { when, pass };
    else if (remark === 'invalidated' && !CONTAINER.test(pass)) this.postpone(pass);
  }

  /** Takes the IR that came out, and gives the names of the functions that are still in it. */
  finish(output: string): Set<string> {
    this.endDump();
    const functions = functionsIn(output);
    // A function's text in a file may differ in trifles from its text in a dump.
    for (const [symbol, text] of functions) if (this.unseen.has(symbol)) this.see(symbol, text, []);
    return new Set(functions.keys());
  }

  private endDump(): void {
    const { banner, lines } = this;
    [this.banner, this.lines] = [undefined, []];
    if (!banner) return;
    const functions = functionsIn(lines.join('\n'));
    const isResult = banner.when === 'After';
    if (isResult && functions.size === 0 && lines.includes('; Loop:')) this.postpone(banner.pass);
    for (const [symbol, text] of functions) this.see(symbol, text, isResult ? [banner.pass] : []);
  }

  private postpone(pass: string): void {
    this.unseen.set(this.current, [...(this.unseen.get(this.current) ?? []), pass]);
  }

  private see(symbol: string, text: string, own: string[]): void {
    const passes = [...new Set([...(this.unseen.get(symbol) ?? []), ...own])];
    this.unseen.delete(symbol);
    const known = this.latest.get(symbol);
    if (known === text) return;
    this.latest.set(symbol, text);
    // A pass at one function may change another, as the inliner does to a callee's attributes.
    const isUnexplained = known !== undefined && passes.length === 0;
    this.found({ symbol, text, passes: isUnexplained ? ['a pass on another function'] : passes });
  }
}
