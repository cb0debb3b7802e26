// What an instruction does, as far as loops are concerned, told from its text.
import type { Architecture, Flow, Instruction } from './model.js';

/**
 * Scalar code also copies, clears, masks and spills whole vector registers. Such an instruction is
 * `either`, and the code around it decides.
 */
export type Width = 'vector' | 'scalar' | 'either';

type Text = Pick<Instruction, 'mnemonic' | 'operands'>;

export interface InstructionSet {
  comment: RegExp;
  flowOf(mnemonic: string): Flow;
  widthOf(instruction: Text): Width;
  /** The size of the widest vector register that it names. */
  bitsOf(instruction: Text): number;
}

const x86: InstructionSet = {
  comment: /\s*#.*/,
  flowOf(mnemonic) {
    if (/^callq?$/.test(mnemonic)) return 'call';
    if (/^jmpq?$/.test(mnemonic)) return 'jump';
    if (/^(j|loop)/.test(mnemonic)) return 'branch';
    return /^(retq?|ud2|hlt|int3)$/.test(mnemonic) ? 'stop' : 'next';
  },
  widthOf({ mnemonic, operands }) {
    if (/%[yzt]mm/.test(operands)) return 'vector';
    if (!operands.includes('%xmm')) return /^vcvt\w+[xyz]$/.test(mnemonic) ? 'vector' : 'scalar';
    const name = mnemonic.replace(/^v/, '');
    if (/^(mov[dqw]|cvtt?s[sdh]2\w+|cvtu?si2\w+)$/.test(name)) return 'scalar';
    if (/^(?!p|broadcast).*s[sdh]$/.test(name)) return 'scalar';
    if (/^(mov[au]p[sd]|movdq[au]\d*)$/.test(name))
      return !operands.includes('(') || /\(%r[sb]p\)|%rip/.test(operands) ? 'either' : 'vector';
    const isBitwise = /^((andn?|x?or|blendv?)p[sd]|p(andn?|x?or|ternlog)[dq]?)$/.test(name);
    const movesLanes =
      /^(mov([lh]p[sd]|hlps|lhps|ddup|s[lh]dup)|(unpck[lh]|shuf|permil|insert|extract)p[sd]|p(insr|extr|shuf|unpck|broadcast)\w+|broadcast\w+)$/;
    return isBitwise || movesLanes.test(name) ? 'either' : 'vector';
  },
  bitsOf: ({ operands }) =>
    operands.includes('%zmm') ? 512 : operands.includes('%ymm') ? 256 : 128,
};

const aarch64: InstructionSet = {
  comment: /\s*\/\/.*/,
  flowOf(mnemonic) {
    if (/^bl(r\w*)?$/.test(mnemonic)) return 'call';
    if (/^(b|br|bra[ab]z?)$/.test(mnemonic)) return 'jump';
    if (/^(bc?\.\w+|[ct]bn?z)$/.test(mnemonic)) return 'branch';
    return /^(ret\w*|brk|udf)$/.test(mnemonic) ? 'stop' : 'next';
  },
  widthOf({ mnemonic, operands }) {
    if (/\b[zp]\d+\b/.test(operands)) return 'vector';
    if (/\bq\d+\b/.test(operands)) return /\[(sp|x29)\b/.test(operands) ? 'either' : 'vector';
    if (/\bv\d+\.([2-9]|16)[bhsd]\b/.test(operands))
      return /^(mov|movi|mvni|fmov|dup|bi[ft]|bsl)$/.test(mnemonic) ? 'either' : 'vector';
    return /\bv\d+\./.test(operands) && !mnemonic.startsWith('f') ? 'either' : 'scalar';
  },
  bitsOf: ({ operands }) => (/\bv\d+\.(2s|4h|8b)\b/.test(operands) ? 64 : 128),
};

export const instructionSets: Record<Architecture, InstructionSet> = { 'x86-64': x86, aarch64 };

/** Whether it only fills space, to align what follows. */
export const isPadding = ({ mnemonic, operands }: Text): boolean =>
  /^(nop[wlq]?|int3)$/.test(mnemonic) || (mnemonic === 'xchg' && operands === '%ax, %ax');

/** The vector function ABI's names, and those of SVML, SLEEF, AMD's, Arm's and NVIDIA's libraries. */
const VECTOR_FUNCTION =
  /^(_ZGV[a-z][NM]|__svml_|Sleef_\w+?[df](\d+|x)_|amd_vr[sd]\d|armpl_s?v|_+simd_|__[fgpr][sdcz]_\w+_([2-9]|16)m?$)/;

/** Whether a function takes several elements in one call. */
export const isVectorFunction = (symbol: string): boolean => VECTOR_FUNCTION.test(symbol);
