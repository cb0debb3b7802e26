// The loops of machine code are its cycles. Those inside a loop remain when its heads are taken out.
import { blocksOf, lastOf, reachableFrom } from './blocks.js';
import type { Block, Instruction, MachineFunction, MachineLoop } from './model.js';

/** All loops of a function, each before its inner ones. */
export function machineLoopsOf(code: MachineFunction): MachineLoop[] {
  const blocks = blocksOf(code);
  const live = reachableFrom(blocks.slice(0, 1));
  const all: MachineLoop[] = [];
  const visit = (region: Block[], parent?: MachineLoop): void => {
    const inner = new Set(region.filter((block) => !parent?.heads.includes(block)));
    for (const cycle of cyclesOf(inner)) {
      const members = new Set(cycle);
      const entered = new Set(region.flatMap((each) => (members.has(each) ? [] : each.successors)));
      const heads = cycle.filter((block) => entered.has(block) || block === blocks[0]);
      const loop: MachineLoop = { blocks: cycle, heads, parent, children: [] };
      parent?.children.push(loop);
      all.push(loop);
      visit(cycle, loop);
    }
  };
  visit([...live]);
  return all;
}

/** With those of its inner loops. */
export const instructionsOf = ({ blocks }: MachineLoop): Instruction[] =>
  blocks.flatMap(({ instructions }) => instructions);

/** Its blocks that are in no inner loop. */
export function ownBlocksOf({ blocks, children }: MachineLoop): Block[] {
  const inner = new Set(children.flatMap((child) => child.blocks));
  return blocks.filter((block) => !inner.has(block));
}

const byAddress = (a: Block, b: Block): number => lastOf(a).address - lastOf(b).address;

/** Tarjan's strongly connected components, with a stack of its own, since functions can be long. */
function cyclesOf(region: Set<Block>): Block[][] {
  const order = new Map<Block, number>();
  const open: Block[] = [];
  const cycles: Block[][] = [];
  const enter = (block: Block): { block: Block; next: number; at: number; lowest: number } => {
    order.set(block, open.length);
    return { block, next: 0, at: open.length, lowest: open.push(block) - 1 };
  };
  for (const root of region) {
    const path = order.has(root) ? [] : [enter(root)];
    for (let top; (top = path.at(-1));) {
      const next = top.block.successors[top.next++];
      if (next) {
        if (region.has(next) && !order.has(next)) path.push(enter(next));
        else top.lowest = Math.min(top.lowest, order.get(next) ?? Infinity);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, top.lowest);
      if (top.lowest < top.at) continue;
      const component = open.splice(top.at);
      for (const block of component) order.set(block, Infinity);
      if (component.length > 1 || top.block.successors.includes(top.block))
        cycles.push(component.sort(byAddress));
    }
  }
  return cycles.sort(([a], [b]) => (a && b ? byAddress(a, b) : 0));
}
