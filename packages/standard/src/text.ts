/** UTF-16 shows in its byte-order mark, or in the zero byte of a first character that is ASCII. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** Reads a user's text file: UTF-8 or UTF-16, with or without a byte-order mark, and any line ending. */
export function decodeText(bytes: Uint8Array, unmarked = 'utf-8'): string {
  try {
    return new TextDecoder(markedEncoding(bytes) ?? unmarked, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw new Error('it is not UTF-8 or UTF-16 text: save it as UTF-8');
  }
}

export const MAX_JSON_DEPTH = 64;

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((member) => isDeeperThan(member, depth - 1));
}

/** For what JSON.parse made of a client's text, before anything else walks it. It reads on from the value's name. */
export function nestingProblem(value: unknown): string | undefined {
  return isDeeperThan(value, MAX_JSON_DEPTH) ? `is nested more than ${MAX_JSON_DEPTH} levels deep` : undefined;
}
