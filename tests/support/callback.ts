import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expectSuccess } from '@sandbank/tpp';
import { decodeJwt } from 'jose';

/** A TPP's site for pushed events. It lists each one as it arrives, and answers with what `answer` gives. */
export function useCallback() {
  const callback = {
    async subscribe(tpp) {
      const CallbackUrl = `http://127.0.0.1:${site.address().port}/v3.1/event-notifications`;
      const body = { Data: { Version: '3.1', CallbackUrl } };
      expectSuccess(await tpp.call('/v3.1/event-subscriptions', await tpp.clientToken('payments'), { body }));
    },
    /** The `jti` of each push about a resource. */
    about: (id) => callback.received.filter(({ sub }) => sub.endsWith(`/${id}`)).map(({ jti }) => jti),
  };
  const site = createServer(async (request, response) => {
    // A bank that is killed may leave a push unfinished.
    const token = await text(request).catch(() => undefined);
    if (token === undefined) return;
    callback.received.push(decodeJwt(token));
    response.writeHead(await callback.answer()).end();
  });
  beforeAll(() => once(site.listen(0, '127.0.0.1'), 'listening'));
  beforeEach(() => {
    Object.assign(callback, { received: [], answer: () => 202 });
  });
  afterAll(() => site.close().closeAllConnections());
  return callback;
}
