import { TestBank, useBank } from '../support/bank';
import { encrypt, inDatabase, obapiOf } from '../support/obapi';

const second = new TestBank();
// It must stop before the first bank's database is dropped.
afterAll(() => second.stop());
const first = useBank();
const [here, there] = [obapiOf(first), obapiOf(second)];
const LOGIN = 'business@sandbank.example';

/** The statuses of twelve calls made at once, half to each bank. */
async function race(call) {
  const replies = await Promise.all(Array.from({ length: 12 }, (_none, index) => call(index % 2 ? here : there)));
  return replies.map(({ status }) => status).sort();
}

// The second bank finds the database as the migrations before OBAPI's left it, with its ledger already written.
beforeAll(async () => {
  await inDatabase(first.database, async ({ rows, sql }) => {
    for (const table of ['keys', 'preauths', 'counters', 'settings']) await sql(`drop table obapi_${table}`);
    await sql('drop index entries_fees');
    await rows('sandbank_migrations').where({ name: '004-obapi' }).delete();
  });
  await second.start({ database: first.database.location });
});

test('fees from before the migration have their invoices', async () => {
  const { items } = (await (await there.as('business'))('/invoices')).body;
  expect(items).toHaveLength(25);
  expect(items.map(({ status }) => status)).toEqual(expect.arrayContaining(['draft', 'paid']));
});

test('of racing attempts with one tmpkey, one wins', async () => {
  const password = encrypt((await here.preauth(LOGIN)).body.tmpkey, 'sandbank');
  expect(await race((obapi) => obapi.auth(LOGIN, password))).toEqual([200, ...Array(11).fill(401)]);
});

test('racing calls get exactly what the limit allows', async () => {
  await first.control.obapi.setRateLimits({ perKey: 5, windowSeconds: 3600 });
  const { apikey } = await second.control.obapi.issueKey('business');
  for (const window of ['first', 'next']) {
    const statuses = await race((obapi) => obapi.get('/thirdparty', apikey));
    expect([window, statuses]).toEqual([window, [...Array(5).fill(200), ...Array(7).fill(429)]]);
    await first.control.advanceClock('PT1H');
  }
});

test('maintenance reaches both', async () => {
  await first.control.obapi.startMaintenance();
  expect(await race((obapi) => obapi.get('/discovery'))).toEqual(Array(12).fill(503));
});
