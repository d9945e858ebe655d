import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import type { Request } from './connection';

export interface FilePart {
  field: string;
  name: string;
  path: string;
}

/** A multipart request that reads its files as it is sent. */
export function multipart(parts: readonly FilePart[]): Request {
  const boundary = randomUUID();
  async function* content(): AsyncGenerator<string | Buffer> {
    for (const { field, name, path } of parts) {
      const filename = name.replace(/["\\\p{Cc}]/gu, '_');
      yield `--${boundary}\r\nContent-Disposition: form-data; name="${field}"; filename="${filename}"\r\n\r\n`;
      yield* createReadStream(path) as AsyncIterable<Buffer>;
      yield '\r\n';
    }
    yield `--${boundary}--\r\n`;
  }
  return { headers: { 'content-type': `multipart/form-data; boundary=${boundary}` }, body: Readable.from(content()) };
}
