import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { scratchFolder } from './needs';

/** A user's project, with Sandbank among its modules. `modules` are further folders to link there. */
export function userProject(files = {}, modules = {}) {
  const folder = scratchFolder();
  const placed = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...files }))
    writeFileSync(placed(name), content);
  for (const [name, target] of Object.entries({ sandbank: '.', '.bin/sandbank': 'dist/cli.js', ...modules })) {
    symlinkSync(resolve(target), placed(`node_modules/${name}`));
  }
  return folder;
}
