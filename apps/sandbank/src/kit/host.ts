import { parentPort } from 'node:worker_threads';
import { messageOf } from '@sandbank/standard';
import type { SandboxFacts } from '../options';
import { startSandbox } from '../sandbox';
import type { Answer, Order } from './messages';

// The thread in which the test kit's banks run.

const running = new Map<number, () => Promise<void>>();
const send = (answer: Answer): void => parentPort?.postMessage(answer);

async function carryOut(order: Order): Promise<SandboxFacts | undefined> {
  const { id } = order;
  if ('stop' in order) {
    await running.get(order.stop)?.();
    running.delete(order.stop);
    return undefined;
  }
  const { stop, ...facts } = await startSandbox(order.start, (report) => send({ id, report }));
  running.set(id, stop);
  return facts;
}

parentPort?.on('message', (order: Order) => {
  carryOut(order).then(
    (facts) => send({ id: order.id, facts }),
    (error: unknown) =>
      send({ id: order.id, error: { message: messageOf(error), details: (error as { details?: string[] }).details } }),
  );
});
