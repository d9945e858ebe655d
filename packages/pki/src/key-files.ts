import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

export type Files = Record<string, string | Buffer>;

const PUBLIC_FILE = /(?:\.pem|\.jwt|^tpp\.json|^\.gitignore)$/;

/** Whatever is not known to be public is for the owner's eyes only. */
function modeOf(name: string): number {
  return PUBLIC_FILE.test(name) ? 0o644 : 0o600;
}

async function viaDraft(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = join(dirname(path), `.draft-${randomUUID()}`);
  await mkdir(dirname(path), { recursive: true });
  try {
    await write(draft);
    await rename(draft, path);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** A reader sees the old file or the new one, never a part. */
export function replaceFile(path: string, content: string | Buffer): Promise<void> {
  return viaDraft(path, (draft) => writeFile(draft, content, { mode: modeOf(basename(path)) }));
}

/** Creates the folder whole or not at all, and hidden from git. False if it was there already, with files in it. */
export async function createKeyFolder(path: string, files: Files): Promise<boolean> {
  try {
    await viaDraft(path, async (draft) => {
      await mkdir(draft);
      for (const [name, content] of Object.entries({ ...files, '.gitignore': '*\n' })) {
        await writeFile(join(draft, name), content, { mode: modeOf(name) });
      }
    });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === 'rename' && existsSync(path)) return false;
    throw error;
  }
}
