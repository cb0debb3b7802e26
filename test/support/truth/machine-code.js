// Reads x86-64 assembly with line tables into instructions, each with its source line and the machine
// loops around it. It reads no remark, and shares no code with the product.
import path from 'node:path';

/** Gives `{ op, operands, file, line, loops }` for each instruction. `loops` has the outermost first. */
export function readAssembly(text) {
  const files = new Map();
  const blocks = [];
  const labelled = new Map();
  let [file, line] = ['', 0];
  const startBlock = (isEntered) => {
    const block = { instructions: [], targets: [], next: [], loops: [] };
    if (isEntered) blocks.at(-1)?.next.push(block);
    blocks.push(block);
  };
  startBlock(false);
  for (const row of text.split('\n')) {
    const label = /^([\w.$]+):/.exec(row)?.[1];
    const [, op, operands] = /^\s+([.\w]+)\s*([^#]*)/.exec(row) ?? [];
    if (label !== undefined) {
      if (/^\.L(?!BB|\d)/.test(label)) continue;
      startBlock(label.startsWith('.L'));
      labelled.set(label, blocks.at(-1));
    } else if (op === '.file') {
      const [, number, name] = /^(\d+)(?: "[^"]*")? "([^"]*)"/.exec(operands) ?? [];
      if (name) files.set(number, path.basename(name));
    } else if (op === '.loc') {
      const [number, at] = operands.split(/\s+/);
      if (at !== '0') [file, line] = [files.get(number), Number(at)];
    } else if (op !== undefined && !op.startsWith('.')) {
      const block = blocks.at(-1);
      block.instructions.push({ op, operands: operands.trim(), file, line, loops: block.loops });
      if (/^j/.test(op) && operands.startsWith('.L')) block.targets.push(operands.trim());
      if (/^(?:j|ret|ud2)/.test(op)) startBlock(!/^(?:jmp|ret|ud2)/.test(op));
    }
  }
  for (const block of blocks)
    block.next.push(...block.targets.flatMap((t) => labelled.get(t) ?? []));
  markLoops(blocks);
  return blocks.flatMap(({ instructions }) => instructions);
}

/** A cycle of blocks is a loop. The cycles that remain without its entry are its inner loops. */
function markLoops(blocks) {
  for (const cycle of cyclesAmong(blocks)) {
    for (const block of cycle) block.loops.push(cycle);
    markLoops(cycle.slice(1));
  }
}

/** Tarjan's strongly connected components. Each starts with the block by which it was entered. */
function cyclesAmong(blocks) {
  const [within, low, stack, cycles] = [new Set(blocks), new Map(), [], []];
  const visit = (block) => {
    const depth = stack.push(block) - 1;
    low.set(block, depth);
    for (const next of block.next.filter((each) => within.has(each))) {
      if (!low.has(next)) visit(next);
      low.set(block, Math.min(low.get(block), low.get(next)));
    }
    if (low.get(block) < depth) return;
    const component = stack.splice(depth);
    for (const member of component) low.set(member, Infinity);
    if (component.length > 1 || block.next.includes(block)) cycles.push(component);
  };
  for (const block of blocks) if (!low.has(block)) visit(block);
  return cycles;
}

export const isPacked = ({ op }) => /p[sd]$/.test(op);

/** How many elements an arithmetic instruction works on. */
export function lanesOf(instruction) {
  if (!isPacked(instruction)) return 1;
  return (instruction.operands.includes('%ymm') ? 32 : 16) / (instruction.op.endsWith('s') ? 4 : 8);
}
