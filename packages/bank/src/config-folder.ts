import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path inside the package's config/ folder, whose distance differs between the source and the bundle. */
export function configPath(name: string): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'config', 'profiles'))) return join(folder, 'config', name);
  }
  throw new Error('This installation of Sandbank has no config folder');
}
