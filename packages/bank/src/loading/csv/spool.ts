import { appendFileSync, closeSync, openSync, readSync } from 'node:fs';

const BLOCK = 256 * 1024;

/** Texts kept in a scratch file, to be read back in any order. Only their positions stay in memory. */
export class Spool {
  readonly #ends: number[] = [];
  #waiting: string[] = [];
  #written = 0;

  constructor(private readonly path: string) {}

  add(text: string): void {
    const end = (this.#ends.at(-1) ?? 0) + Buffer.byteLength(text);
    this.#ends.push(end);
    this.#waiting.push(text);
    if (end - this.#written > BLOCK) this.#flush();
  }

  *read(indexes: Iterable<number>): Generator<[index: number, text: string]> {
    this.#flush();
    const file = openSync(this.path, 'r');
    try {
      for (const index of indexes) {
        const start = this.#ends[index - 1] ?? 0;
        const bytes = Buffer.allocUnsafe((this.#ends[index] ?? 0) - start);
        readSync(file, bytes, 0, bytes.length, start);
        yield [index, bytes.toString()];
      }
    } finally {
      closeSync(file);
    }
  }

  #flush(): void {
    appendFileSync(this.path, this.#waiting.join(''), { mode: 0o600 });
    this.#waiting = [];
    this.#written = this.#ends.at(-1) ?? 0;
  }
}
