// A function's control flow.
import { isPadding } from './instruction-sets.js';
import type { Block, Instruction, MachineFunction } from './model.js';

/** What follows a call of one of these is other code, and taking it as the next step invents loops. */
const NEVER_RETURNS =
  /^(abort|_?exit|__assert_fail|__stack_chk_fail|_Unwind_Resume|__cxa_(re)?throw\w*|__clang_call_terminate|_ZSt9terminatev|_ZSt\d+__(throw_|glibcxx_assert_fail).*|_gfortran_((runtime|os)_error(_at)?|(error_)?stop_\w+)|_FortranA(StopStatement\w*|ReportFatalUserError))$/;

const goesOn = ({ flow, callee = '' }: Instruction): boolean =>
  flow === 'next' || flow === 'branch' || (flow === 'call' && !NEVER_RETURNS.test(callee));

const jumpTarget = ({ flow, target }: Instruction): number | undefined =>
  flow === 'call' ? undefined : target;

/** In the order of their addresses, so the first is the entry. */
export function blocksOf({ instructions }: MachineFunction): Block[] {
  const targets = new Set(instructions.map(jumpTarget));
  const byAddress = new Map<number | undefined, Block>();
  let current: Block | undefined;
  for (const instruction of instructions) {
    if (!current || targets.has(instruction.address))
      byAddress.set(instruction.address, (current = { instructions: [], successors: [] }));
    current.instructions.push(instruction);
    if (instruction.flow === 'branch' || !goesOn(instruction)) current = undefined;
  }
  const blocks = [...byAddress.values()];
  const switches: Block[] = [];
  for (const [index, block] of blocks.entries()) {
    const last = lastOf(block);
    const next = [goesOn(last) ? blocks[index + 1] : undefined, byAddress.get(jumpTarget(last))];
    block.successors = next.filter((each) => each !== undefined);
    if (last.flow === 'jump' && last.target === undefined && !last.callee) switches.push(block);
  }
  if (switches.length > 0) connectCases(blocks, switches);
  return blocks;
}

export const lastOf = (block: Block): Instruction => block.instructions.at(-1) as Instruction;

/** A jump table is not read. Its cases are taken to be the blocks that nothing else leads to. */
function connectCases(blocks: Block[], switches: Block[]): void {
  const code = blocks.filter(({ instructions }) => !instructions.every(isPadding));
  const led = new Set(code.flatMap(({ successors }) => successors));
  for (const block of blocks) if (led.has(block)) block.successors.forEach((each) => led.add(each));
  for (const block of code.slice(1).filter((each) => !led.has(each))) {
    const { address } = lastOf(block);
    const before = switches.findLast((each) => lastOf(each).address < address);
    (before ?? switches[0])?.successors.push(block);
  }
}

/** The blocks that can run after `from`, without passing through one of `barriers`. */
export function reachableFrom(from: readonly Block[], barriers: readonly Block[] = []): Set<Block> {
  const reached = new Set(from);
  for (const block of reached)
    for (const next of block.successors) if (!barriers.includes(next)) reached.add(next);
  return reached;
}
