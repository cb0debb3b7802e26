// Writes the README that the .vsix carries. VS Code's Extensions view loads no picture and follows no
// link by a relative path, so pictures are embedded, and a link to a file becomes that file's name.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './lib/process.js';

const read = (file, encoding) => readFileSync(path.join(root, file), encoding);

const whereFilesAre =
  "The files named here are in the repository, and in this extension's installed folder.";

const readme = read('README.md', 'utf8')
  .replace(/(?<!!)\[([^\]]+)\]\((?!https:)([^)#]+)[^)]*\)/g, '$1 (`$2`)')
  .replace(
    /(!\[[^\]]*\])\((?!https:)([^)]+\.png)\)/g,
    (_, caption, file) => `${caption}(data:image/png;base64,${read(file, 'base64')})`,
  )
  .replace(/^## Documentation\n/m, `$&\n${whereFilesAre}\n`);

writeFileSync(path.join(root, 'dist', 'README.md'), readme);
