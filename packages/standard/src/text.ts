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
