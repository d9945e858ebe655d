import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { createKeyFolder, sweepDrafts } from './key-files';

test('a folder whose draft is swept away while it is written still arrives whole', async () => {
  const parent = mkdtempSync(join(tmpdir(), 'sandbank-keys-'));
  const names = Array.from({ length: 50 }, (_none, index) => `${index}.key`);
  const created = createKeyFolder(join(parent, 'keys'), Object.fromEntries(names.map((name) => [name, 'secret'])));
  const begun = () => readdirSync(parent).find((name) => existsSync(join(parent, name, '0.key')));
  while (begun() === undefined) await turn();
  const draft = join(parent, begun());
  expect(existsSync(join(draft, '.gitignore'))).toBe(true);
  await sweepDrafts(parent);

  expect([existsSync(draft), await created, readdirSync(parent)]).toEqual([false, true, ['keys']]);
  expect(readdirSync(join(parent, 'keys')).sort()).toEqual(['.gitignore', ...names].sort());
  rmSync(parent, { recursive: true });
});
