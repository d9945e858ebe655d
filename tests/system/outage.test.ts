import { Connection } from '@sandbank/tpp';
import pg from 'pg';
import { useCallback } from '../support/callback';
import { createDatabase } from '../support/database';
import { proxyTo } from '../support/database-proxy';
import { describeWithPostgres } from '../support/needs';
import { expectError, obapiOf } from '../support/obapi';
import { PaymentLoad } from '../support/payment-load';
import { paymentConsent } from '../support/payments';
import { eventually, freePorts, ReachedBank, useProcesses } from '../support/processes';

describeWithPostgres('a bank whose PostgreSQL fails', () => {
  const launch = useProcesses();
  const callback = useCallback();
  let database, proxy, running, bank, load;
  beforeAll(async () => {
    database = await createDatabase('postgres');
    proxy = await proxyTo(database.location);
    const port = await freePorts();
    running = await launch({ port, database: proxy.location });
    bank = await new ReachedBank(port).start();
  });
  afterAll(async () => {
    load?.abandon();
    await bank?.stop();
    proxy.close();
    await database.drop();
  });

  const health = async () => (await new Connection({ via: '127.0.0.1' }).send(`${bank.controlUrl}/healthz`)).status;
  async function recover() {
    proxy.restore();
    await eventually(async () => (await health()) === 200);
  }

  test('breaks under payment load lose and double nothing', async () => {
    load = new PaymentLoad(bank, callback);
    await load.start();
    for (const orders of [7, 3, 11, 5]) {
      await load.progress(orders);
      const { lost } = load;
      proxy.refuse();
      await eventually(() => load.lost > lost);
      await recover();
    }
    await load.expectNothingLostOrDoubled();
  });

  test.each(['refuse', 'hang'])('when connections %s, each port fails in its own form, and recovers', async (cut) => {
    const { tpp, anonymous, control } = bank;
    const [access, later] = [await bank.access(), await bank.access({ version: 'v4.0' })];
    const payment = await (await paymentConsent(bank)).authorise();
    const [authorizeUrl, invoices] = [await (await bank.consent()).url(), await obapiOf(bank).as('business')];
    const calls = {
      accounts: () => access.get('/accounts'),
      later: () => later.get('/accounts'),
      order: () => payment.order(),
      token: () => tpp.redeem({ grant_type: 'client_credentials', scope: 'accounts' }),
      page: () => anonymous.send(authorizeUrl, { headers: { accept: 'text/html' } }),
      obapi: () => invoices('/invoices'),
      steering: () => control.advanceClock('PT1S').then(undefined, ({ reply }) => reply),
      health,
    };
    const callAll = async () =>
      Object.fromEntries(await Promise.all(Object.entries(calls).map(async ([name, call]) => [name, await call()])));
    await Promise.all([calls.accounts(), calls.later(), calls.token(), calls.obapi()]);

    proxy[cut]();
    // The first round meets the connections that were open, and the second has to make new ones.
    for (const replies of [await callAll(), await callAll()]) {
      expect(replies.accounts).toBeRefusal(500, 'UK.OBIE.UnexpectedError');
      expect(replies.later).toBeRefusal(500, 'U000');
      expect(replies.order).toBeRefusal(500, 'UK.OBIE.UnexpectedError');
      expect(replies.order.headers['x-jws-signature']).toMatch(/^[\w-]+\.\.[\w-]+$/);
      expect(replies.token).toBeOAuthError(500, 'server_error', /database/);
      expect(replies.page).toMatchObject({ status: 500, text: expect.stringMatching(/^<!doctype html>.*database/is) });
      expectError(replies.obapi, 'INTERNAL_ERROR', /database/);
      expect([replies.steering.body.status, replies.health]).toEqual([500, 503]);
    }

    await recover();
    const statuses = Object.values(await callAll()).map((reply) => reply.status ?? reply);
    expect(statuses).toEqual([200, 200, 201, 200, 302, 200, { now: expect.any(String) }, 200]);
  });

  test('a long wait for a lock is not taken for a failure', async () => {
    const other = new pg.Client(database.location);
    await other.connect();
    try {
      await other.query('begin; lock table bank_state');
      // With more requests than connections, none is left to hear from the server.
      const waiting = Promise.allSettled(Array.from({ length: 30 }, () => bank.control.advanceClock('PT1S')));
      await other.query('select pg_sleep(7); commit');
      expect((await waiting).filter(({ status }) => status === 'rejected')).toEqual([]);
    } finally {
      await other.end();
    }
  });

  test('SIGTERM ends a bank whose database hangs', async () => {
    proxy.hang();
    expect(await running.stop()).toBe(0);
  });
});
