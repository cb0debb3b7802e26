// Builds and times the stencil example with and without OpenMP, shows what the compiler lost,
// and tunes it.
import path from 'node:path';
import { main, root, run } from './lib/process.js';
import { build, setUp } from './lib/setup.js';

function faros(commandLine) {
  console.log(`\n$ faros ${commandLine}`);
  run(process.execPath, [path.join(root, 'dist', 'faros.cjs'), ...commandLine.split(' ')], {
    cwd: path.join(root, 'examples'),
  });
}

await main(() => {
  setUp(['demo']);
  build();
  faros('-i faros.yaml -b -r 5 -s -p stencil');
  faros('diff reports/stencil/seq.opt.yaml reports/stencil/omp.opt.yaml');
  faros('tune -i faros.yaml -p stencil --variant omp');
  console.log('\nTo see this in the editor:\n\n  npm run editor');
});
