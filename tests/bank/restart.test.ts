import { openStore } from '@sandbank/store';
import { TestBank } from '../support/bank';
import { createDatabase } from '../support/database';

let database;
beforeEach(async () => {
  database = await createDatabase();
});
afterEach(() => database.drop());

async function during(work) {
  const bank = new TestBank();
  try {
    return await work(await bank.start({ database: database.location }));
  } finally {
    await bank.stop();
  }
}

test('a restart keeps clients, consents, tokens, the ledger and the clock', async () => {
  const before = await during(async (bank) => {
    await bank.control.advanceClock('P10D');
    const { token, get } = await bank.access({ customer: 'business', accountIds: ['business-reserve'] });
    return { tpp: bank.tpp, token, data: (await get('/transactions')).body.Data, info: await bank.control.info() };
  });
  await during(async (bank) => {
    const tpp = await bank.tppWith(before.tpp.credentials, before.tpp.registration);
    expect((await tpp.call('/v3.1/aisp/transactions', before.token)).body.Data).toEqual(before.data);
    expect(await (await bank.consent({ tpp })).status()).toBe('AwaitingAuthorisation');
    expect(bank.info.caPem).toBe(before.info.caPem);
    expect(Date.parse(bank.info.now)).toBeGreaterThanOrEqual(Date.parse(before.info.now));
  });
});

test('a database from a newer release is refused', async () => {
  const store = await openStore(database.location);
  await store.table('sandbank_migrations').insert({ name: '999-later', batch: 2 });
  await store.close();
  await expect(during(() => undefined)).rejects.toThrow(/written by a newer Sandbank/);
});
