import { setMaxListeners } from 'node:events';
import { Agent, fetch, WebSocket } from 'undici';

export interface TestCase {
  '@id': string;
  input: { method: string };
}

/** `GET /api/test-cases`: what the suite will run, and the consents that it has asked the bank for. */
export interface Plan {
  specCases: { apiSpecification: { name: string }; testCases: TestCase[] }[];
  specTokens: { namedPermissions: { name: string; consentUrl: string }[] }[];
}

export interface Result {
  id: string;
  pass: boolean;
  fail?: string[];
}

const RUN_LIMIT_MS = 300_000;

/** The REST API of a Functional Conformance Suite that the user has started. */
export class SuiteServer {
  readonly #dispatcher: Agent;
  /** The suite never answers the closing of a WebSocket, so its sockets are cut. */
  readonly #closing = new AbortController();

  constructor(
    private readonly url: string,
    certificate: string,
  ) {
    const { signal } = this.#closing;
    setMaxListeners(0, signal);
    // The suite comes without the CA of its certificate, so the certificate itself is trusted.
    this.#dispatcher = new Agent({ connect: { ca: certificate, allowPartialTrustChain: true, signal } });
  }

  /** The suite carries tokens and ids from one run into the next, whose results then mean nothing. */
  async checkUnused(): Promise<void> {
    const { text } = await this.#fetch('GET', '/test-cases');
    if (!text.includes('discovery model not set')) throw new Error('This suite has been used: start it afresh');
  }

  async post(path: string, body: object = {}): Promise<void> {
    await this.#send('POST', path, JSON.stringify(body));
  }

  async plan(): Promise<Plan> {
    return JSON.parse(await this.#send('GET', '/test-cases')) as Plan;
  }

  /** The suite may announce the end before it has sent its last results, so this waits for each of them instead. */
  async run(ids: string[]): Promise<Map<string, Result>> {
    const results = new Map<string, Result>();
    const address = new URL('/api/run/ws', this.url.replace(/^http/, 'ws'));
    const socket = new WebSocket(address, { dispatcher: this.#dispatcher });
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve, reject) => {
      const giveUp = (): void =>
        reject(new Error(`The suite gave no result for ${ids.filter((id) => !results.has(id)).join(', ')}`));
      timer = setTimeout(giveUp, RUN_LIMIT_MS);
      socket.onclose = giveUp;
      socket.onopen = () => void this.post('/run').catch(reject);
      socket.onmessage = ({ data }) => {
        const { test } = JSON.parse(String(data)) as { test?: Result };
        if (test !== undefined) results.set(test.id, test);
        if (ids.every((id) => results.has(id))) resolve();
      };
    }).finally(() => {
      clearTimeout(timer);
      socket.close();
    });
    return results;
  }

  async close(): Promise<void> {
    await this.#dispatcher.destroy();
    this.#closing.abort();
  }

  async #send(method: string, path: string, body?: string): Promise<string> {
    const { status, text } = await this.#fetch(method, path, body);
    if (status >= 300) throw new Error(`The suite answered ${status} to ${method} /api${path}: ${text}`);
    return text;
  }

  async #fetch(method: string, path: string, body?: string): Promise<{ status: number; text: string }> {
    const request = { method, body, headers: { 'content-type': 'application/json' }, dispatcher: this.#dispatcher };
    const reply = await fetch(new URL(`/api${path}`, this.url), request).catch((cause: unknown) => {
      throw new Error(`No suite answers at ${this.url}`, { cause });
    });
    return { status: reply.status, text: await reply.text() };
  }
}
