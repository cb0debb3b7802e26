// `npm run bench [-- PART…]`: see docs/performance.md.
import os from 'node:os';
import path from 'node:path';
import { main, note, root, SetupError } from '../lib/process.js';
import { build, setUp } from '../lib/setup.js';

const parts = ['usual', 'reader', 'editor', 'reports', 'timing', 'profile', 'fixes', 'truth'];
const folder = path.resolve(process.env.FAROS_BENCH_FOLDER ?? path.join(root, '.cache', 'bench'));

await main(async () => {
  const named = process.argv.slice(2);
  if (named.some((name) => !parts.includes(name))) {
    throw new SetupError(`Usage: npm run bench [-- ${parts.join('|')}…]`);
  }
  setUp(['test', 'browser', 'bench']);
  build();
  const rows = [];
  for (const name of named.length > 0 ? named : parts) {
    note(`Measuring: ${name}`);
    rows.push(...(await (await import(`./${name}.js`)).run(folder)));
  }
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GB`;
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
  console.log(`${cores}, ${memory}, Node ${process.versions.node}\n`);
  console.log('| Measure | FAROS | Peer | Target | Met |\n| --- | --- | --- | --- | --- |');
  for (const { measure, ours, peer = '', target, met } of rows) {
    console.log(`| ${[measure, ours, peer, target, met ? 'yes' : '**no**'].join(' | ')} |`);
  }
});
