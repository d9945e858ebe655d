import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { TestBank } from '../support/bank';
import { run, sandbank } from '../support/cli';
import { createDatabase } from '../support/database';
import { inDatabase } from '../support/obapi';
import { eventually, freePorts, ReachedBank, useProcesses } from '../support/processes';

const launch = useProcesses();
let database;
beforeEach(async () => {
  database = await createDatabase();
});
afterEach(() => launch.killAll().then(database.drop));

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

describe('SIGTERM', () => {
  let port, running, bank;
  beforeEach(async () => {
    port = await freePorts();
    running = await launch({ port, database: database.location });
    bank = await new ReachedBank(port).start();
  });
  afterEach(() => bank.stop());

  async function isClosed(offset) {
    const socket = connect(port + offset, '127.0.0.1');
    const isOpen = await once(socket, 'connect').catch(() => false);
    socket.destroy();
    return !isOpen;
  }

  test('lets a running request finish, tells its client to go elsewhere, and exits', async () => {
    const { credentials, discovery, registration } = bank.tpp;
    const { certPem: cert, keyPem: key } = credentials.transport;
    await bank.tpp.clientToken('accounts');
    const slow = request(discovery.token_endpoint, {
      method: 'POST',
      agent: new Agent({ keepAlive: true, family: 4, ca: bank.info.caPem, cert, key }),
      headers: { 'content-type': 'application/x-www-form-urlencoded', expect: '100-continue' },
    });
    await once(slow, 'continue');
    const ended = running.stop();
    await eventually(() => isClosed(1));
    slow.end(`grant_type=client_credentials&scope=accounts&client_id=${registration.client_id}`);
    const [response] = await once(slow, 'response');
    const { access_token: token } = await json(response);
    expect([response.statusCode, response.headers.connection, await ended]).toEqual([200, 'close', 0]);

    await launch({ port, database: database.location });
    const body = { Data: { Permissions: ['ReadAccountsBasic'] }, Risk: {} };
    expect((await bank.tpp.call('/v3.1/aisp/account-access-consents', token, { body })).status).toBe(201);
  });

  test("lets the control API finish its way through the customer's pages", async () => {
    await bank.access();
    const consent = await bank.consent();
    await bank.control.addFault({ match: { path: '/authorize' }, delayMs: 500 });
    const decided = consent.decide();
    await eventually(async () => (await bank.control.faults()).length === 0);
    expect(await Promise.all([decided, running.stop()])).toEqual([{ redirectUrl: expect.stringMatching(/#code=/) }, 0]);
  });
});

describe('a database from a newer release', () => {
  const LATER = "insert into sandbank_migrations (name, batch) values ('999-later', 2)";
  async function expectRefusedUntouched(content) {
    const before = await content();
    expect(await sandbank(['up', '--port', '0', '--database', database.location])).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^sandbank: .*written by a newer Sandbank.*\n$/),
    });
    expect(await content()).toEqual(before);
  }

  if (globalThis.ENGINE === 'postgres') {
    test('is refused untouched', async () => {
      await during(() => undefined);
      await inDatabase(database, async ({ sql }) => {
        await sql(LATER);
        const tables = "select table_name from information_schema.tables where table_schema = 'public' order by 1";
        // xmin changes whenever a row is written, even with the values that it had.
        const rowsOf = async ({ table_name: name }) =>
          (await sql(`select xmin::text, t::text from ${name} t order by ctid`)).rows;
        await expectRefusedUntouched(async () => Promise.all((await sql(tables)).rows.map(rowsOf)));
      });
    });
    return;
  }

  test.each([
    ['closed', '', 'database.close()'],
    ['kept in another journal mode', 'pragma journal_mode = delete;', 'database.close()'],
    ['left by a kill, with its log', '', "process.kill(process.pid, 'SIGKILL')"],
  ])('%s is refused, and stays the same byte for byte', async (_name, pragma, ending) => {
    await (await launch({ port: 0, database: database.location })).stop();
    const newer = `const database = new (require('libsql'))(process.argv[1]); database.exec(process.argv[2]); ${ending}`;
    await run(process.execPath, ['-e', newer, database.location, pragma + LATER], { cwd: '.' });
    const bytesOf = (file) => (existsSync(file) ? readFileSync(file, 'base64') : '');
    const digestOf = (file) => createHash('sha256').update(bytesOf(file)).digest('hex');
    await expectRefusedUntouched(() => [database.location, `${database.location}-wal`].map(digestOf));
  });
});
