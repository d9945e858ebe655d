import { clearTimeout, setTimeout } from 'node:timers';
import { Worker } from 'node:worker_threads';
import type { SandboxFacts, SandboxOptions } from '../options';
import type { Answer, Order } from './messages';

/** How long the thread is kept, with its modules loaded, for a further bank. */
const KEPT_FOR = 5000;

/**
 * Banks run in a thread of their own. That keeps them clear of a test runner's module loader, its realm and its fake
 * timers, under each of which the authorization server would fail.
 */
export class BankThread {
  readonly #listeners = new Map<number, (answer: Answer) => void>();
  #worker?: Worker;
  #idle?: NodeJS.Timeout;
  #banks = 0;
  #lastId = 0;

  constructor(private readonly script: URL) {}

  async start(
    options: SandboxOptions,
    report: (line: string) => void,
  ): Promise<{ facts: SandboxFacts; stop: () => Promise<void> }> {
    const id = (this.#lastId += 1);
    this.#banks += 1;
    const facts = await this.#ask({ id, start: options }, report).catch((error: unknown) => {
      this.#release();
      throw error;
    });
    let stopped: Promise<void> | undefined;
    const stop = async (): Promise<void> => {
      await this.#ask({ id: (this.#lastId += 1), stop: id }, report).finally(() => this.#release());
    };
    return { facts: facts as SandboxFacts, stop: () => (stopped ??= stop()) };
  }

  #ask(order: Order, report: (line: string) => void): Promise<SandboxFacts | undefined> {
    clearTimeout(this.#idle);
    const worker = (this.#worker ??= this.#spawn());
    worker.ref();
    return new Promise((resolve, reject) => {
      worker.postMessage(order);
      this.#listeners.set(order.id, (answer) => {
        if ('report' in answer) {
          report(answer.report);
          return;
        }
        this.#listeners.delete(order.id);
        if ('error' in answer) reject(new Error([answer.error.message, ...(answer.error.details ?? [])].join('\n')));
        // Copied, so that its objects belong to the test's own realm.
        else resolve(answer.facts && (JSON.parse(JSON.stringify(answer.facts)) as SandboxFacts));
      });
    });
  }

  #spawn(): Worker {
    const worker = new Worker(this.script, { execArgv: [] });
    worker.on('message', (answer: Answer) => this.#listeners.get(answer.id)?.(answer));
    worker.on('error', ({ message }: Error) => {
      this.#worker = undefined;
      for (const [id, listener] of this.#listeners)
        listener({ id, error: { message: `The bank's thread failed: ${message}` } });
    });
    return worker;
  }

  #release(): void {
    this.#banks -= 1;
    if (this.#banks > 0) return;
    this.#worker?.unref();
    this.#idle = setTimeout(() => {
      void this.#worker?.terminate();
      this.#worker = undefined;
    }, KEPT_FOR).unref();
  }
}
