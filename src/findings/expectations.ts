// What a source says must stay true: `// faros: expect vectorized` on a loop.
import type { Loops } from '../source/loops/index.js';
import { type Loop, comparePositions } from '../source/loops/model.js';
import type { SourceText } from '../source/text.js';
import { fateOf } from './compare/rules.js';
import type { Finding, Topic } from './model.js';

const topicByWord = new Map<string, Topic>([
  ['vectorized', 'vectorization'],
  ['unrolled', 'unrolling'],
]);

/** In a comment of C, C++, Rust or Fortran. */
const comment = /(?:\/\/|\/\*|!|^\s*\*|^c\s)[\s*/!]*faros:\s*expect\w*\s*(\w*)/i;
const strings = /"(?:\\.|[^"\\])*"/g;
const noCode = /^\s*(?:$|\/\/|\/\*(?!.*\*\/\s*\S)|\*(?:\s|\/|$)|!|#)|^[cC]\s/;

export interface Expectation {
  /** The comment's. */
  line: number;
  word: string;
}

export interface Unmet {
  /** The loop's, or the comment's if no loop follows. */
  line: number;
  message: string;
}

export function expectationsIn({ lines }: SourceText): Expectation[] {
  return lines.flatMap((text, index) => {
    const word = /faros:/i.test(text) ? comment.exec(text.replace(strings, '""'))?.[1] : undefined;
    return word === undefined ? [] : { line: index + 1, word };
  });
}

/** `findings` are those of the source and of its templates' callers, from one build. */
export function unmetExpectations(
  text: SourceText,
  loops: Loops,
  findings: readonly Finding[],
): Unmet[] {
  return expectationsIn(text).flatMap(({ line, word }): Unmet | [] => {
    const topic = topicByWord.get(word.toLowerCase());
    if (!topic) {
      const known = [...topicByWord.keys()].map((each) => `"expect ${each}"`).join(' or ');
      return { line, message: `Unknown expectation "${word}". Write ${known}.` };
    }
    let codeLine = line;
    while (codeLine < text.lines.length && noCode.test(text.line(codeLine) ?? '')) codeLine++;
    const loop = loopAt(loops, line) ?? loopAt(loops, codeLine);
    // Where a macro hides the loop, the compiler's position is all there is to go by.
    const own = findings.filter((finding) =>
      loop ? finding.loop && comparePositions(finding.loop, loop) === 0 : finding.line === codeLine,
    );
    // A template's loop has a finding for each of its calls.
    const told = own.filter((finding) => finding.topic === topic && finding.verdict !== 'note');
    const found = told.find(({ verdict }) => verdict !== 'applied') ?? told[0];
    if (found?.verdict === 'applied') return [];
    const expected = `Expected ${word.toLowerCase()}, but`;
    const instead = found ?? fateOf(own);
    if (instead) {
      return {
        line: loop?.line ?? codeLine,
        message: `${expected} the loop was ${instead.topic === 'deletion' ? 'removed' : instead.title}.`,
      };
    }
    if (!loop) return { line, message: `${expected} no loop follows this comment.` };
    const isOuter = topic === 'vectorization' && !loop.isInnermost;
    const hint = isOuter ? ' Compilers vectorize the innermost loop of a nest.' : '';
    return {
      line: loop.line,
      message: `${expected} the compiler said nothing of this loop.${hint}`,
    };
  });
}

/** The loop whose directive or header a line is in. A collapsed nest runs as its last loop. */
function loopAt(loops: Loops, line: number): Loop | undefined {
  const loop = loops.all.findLast((each) => each.leadLine <= line && line <= each.headerEnd.line);
  return loop && loop.collapses > 1 ? loops.at({ line: loop.leadLine, column: 0 }) : loop;
}
