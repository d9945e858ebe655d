import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Connection } from '@sandbank/tpp';
import { useBank } from '../support/bank';
import { up } from '../support/cli';
import { SHARED_CERTS } from '../support/needs';
import { pay } from '../support/payments';

const bank = useBank();
const INTERACTION_ID = 'x-fapi-interaction-id';
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

const challengeOf = ({ status, headers }) => [status, headers['www-authenticate']];
const INVALID_TOKEN = [401, 'Bearer error="invalid_token"'];
const INSUFFICIENT_SCOPE = [403, 'Bearer error="insufficient_scope"'];

describe.each(['v3.1', 'v4.0'])('Part 2, 6.2.1-1: the %s API keeps Part 1', (version) => {
  const accounts = `/${version}/aisp/accounts`;
  const access = (terms) => bank.access({ version, ...terms });
  const idsIn = ({ body }) => body.Data.Account.map(({ AccountId }) => AccountId);

  /** A success and each kind of refusal. */
  async function everyKindOfReply(request) {
    const { get } = await access({ accountIds: ['personal-current'] });
    const replies = await Promise.all([
      get('/accounts', request),
      get('/accounts/unknown', request),
      bank.tpp.call(accounts, undefined, request),
      get('/accounts/personal-card', request),
      get('/nothing', request),
      get('/accounts', { ...request, method: 'PUT' }),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([200, 400, 401, 403, 404, 405]);
    return replies;
  }

  test('Part 1, 6.2.1-1: GET reads a resource', async () => {
    const { get } = await access();
    expect(idsIn(await get('/accounts/personal-current', { method: 'GET' }))).toEqual(['personal-current']);
  });

  test.each(['Bearer', 'bearer'])('Part 1, 6.2.1-2: takes the token in "Authorization: %s"', async (scheme) => {
    const headers = { authorization: `${scheme} ${(await access()).token}` };
    expect((await bank.tpp.call(accounts, undefined, { headers })).status).toBe(200);
  });

  test('Part 1, 6.2.1-3: takes no token in the query', async () => {
    const reply = await bank.tpp.call(`${accounts}?access_token=${(await access()).token}`);
    expect(challengeOf(reply)).toEqual([401, 'Bearer']);
  });

  test.each([
    ['has expired', () => bank.control.advanceClock('PT61M'), /expired/],
    ['the TPP revoked', ({ token }) => bank.tpp.postForm(bank.tpp.discovery.revocation_endpoint, { token }), /revoked/],
    ['the customer revoked', ({ id }) => bank.control.revokeConsent(id), /customer|revoked/],
    ['has lost its consent', ({ read }) => read('DELETE'), /deleted/],
  ])('Part 1, 6.2.1-4: refuses a token that %s', async (_name, end, reason) => {
    const granted = await access();
    expect((await granted.get('/accounts')).status).toBe(200);
    await end(granted);
    const reply = await granted.get('/accounts');
    expect([...challengeOf(reply), reply.reason]).toEqual([...INVALID_TOKEN, expect.stringMatching(reason)]);
  });

  test("Part 1, 6.2.1-5: refuses a token with another API's scope", async () => {
    const funds = await access({ scope: 'fundsconfirmations' });
    expect(await funds.get('/accounts')).toMatchObject({
      status: 403,
      reason: expect.stringMatching(/scope accounts/),
    });
  });

  test('Part 1, 6.2.1-6: knows whose token it is', async () => {
    const [personal, business] = [await access(), await access({ customer: 'business' })];
    for (const [username, { get }] of Object.entries({ personal, business })) {
      const customer = (await bank.control.customers()).find((listed) => listed.username === username);
      expect(idsIn(await get('/accounts')).sort()).toEqual(customer.accounts.map(({ accountId }) => accountId).sort());
    }
  });

  test("Part 1, 6.2.1-7: gives only what the customer granted, and RFC 6750's error for the rest", async () => {
    const { id, get } = await access({ accountIds: ['personal-current'], permissions: ['ReadAccountsBasic'] });
    expect(idsIn(await get('/accounts'))).toEqual(['personal-current']);
    const other = await bank.secondClient();
    const refusals = [
      await get('/accounts/personal-card'),
      await get('/accounts/business-current'),
      await get('/accounts/personal-current/balances'),
      await other.call(`/${version}/aisp/account-access-consents/${id}`, await other.clientToken('accounts')),
      await bank.tpp.call(`/${version}/aisp/account-access-consents/${id}`, await bank.tpp.clientToken('payments')),
    ];
    expect(refusals.map(challengeOf)).toEqual(refusals.map(() => INSUFFICIENT_SCOPE));
    expect(challengeOf(await bank.tpp.call(accounts, 'invented'))).toEqual(INVALID_TOKEN);
  });

  test('Part 1, 6.2.1-8: answers in UTF-8', async () => {
    const description = `Café Ŵyn £5 ${version}`;
    await bank.control.addTransaction('personal-current', { amount: -5, description });
    const { bytes } = await (await access()).get('/accounts/personal-current/transactions');
    expect(new TextDecoder('utf-8', { fatal: true }).decode(bytes)).toContain(description);
  });

  test('Part 1, 6.2.1-9: labels every body as JSON, a signed one too', async () => {
    const replies = [...(await everyKindOfReply()), (await pay(bank, { version })).placed];
    const types = replies.filter(({ text }) => text !== '').map(({ headers }) => headers['content-type']);
    expect(new Set(types)).toEqual(new Set(['application/json; charset=utf-8']));
  });

  test("Part 1, 6.2.1-10: dates every answer, by real time even when the bank's clock is ahead", async () => {
    await bank.control.advanceClock('P2D');
    for (const { headers } of await everyKindOfReply()) {
      expect(new Date(headers.date).toUTCString()).toBe(headers.date);
      expect(Math.abs(Date.parse(headers.date) - Date.now())).toBeLessThan(3_600_000);
    }
  });

  test('Part 1, 6.2.1-11: echoes the interaction id on every answer', async () => {
    const id = randomUUID().toUpperCase();
    const replies = await everyKindOfReply({ headers: { [INTERACTION_ID]: id } });
    expect(replies.map(({ headers }) => headers[INTERACTION_ID])).toEqual(replies.map(() => id));
  });

  test('Part 1, 6.2.1-11: makes a new UUID for each request that has none', async () => {
    const replies = await everyKindOfReply({ headers: { [INTERACTION_ID]: undefined } });
    const ids = new Set(replies.map(({ headers }) => headers[INTERACTION_ID]));
    expect([...ids]).toEqual(replies.map(() => expect.stringMatching(UUID)));
  });

  test('Part 1, 6.2.1-12: keeps the interaction id in the journal', async () => {
    for (const { headers, status } of await everyKindOfReply({ headers: { [INTERACTION_ID]: undefined } })) {
      expect(await bank.control.requests({ interactionId: headers[INTERACTION_ID] })).toMatchObject([{ status }]);
    }
  });

  test.each(['198.51.100.7', '2001:DB8::1', '2001:0db8:0:0:0:0:0:1', '::ffff:198.51.100.7'])(
    "Part 1, 6.2.1-13: accepts %s as the customer's address",
    async (address) => {
      const headers = { 'x-fapi-customer-ip-address': address, 'x-fapi-auth-date': new Date().toUTCString() };
      expect((await (await access()).get('/accounts', { headers })).status).toBe(200);
    },
  );

  test('Part 2, 6.2.1-2: refuses a token over any certificate but the one that fetched it', async () => {
    const { token } = await access();
    const { credentials } = bank.tpp;
    const transport = await bank.control.issueCertificate(credentials.softwareId, { purpose: 'transport' });
    for (const tpp of [await bank.tppWith({ ...credentials, transport }), await bank.enrolledTpp()]) {
      const reply = await tpp.call(accounts, token);
      expect([...challengeOf(reply), reply.reason]).toEqual([...INVALID_TOKEN, expect.stringMatching(/is bound to/)]);
    }
  });

  test('Part 2, 8.2: takes no token as a plain bearer token, without a certificate', async () => {
    const headers = { authorization: `Bearer ${(await access()).token}` };
    const reply = await bank.anonymous.send(`${bank.info.apiBaseUrl}/open-banking${accounts}`, { headers });
    expect([...challengeOf(reply), reply.reason]).toEqual([...INVALID_TOKEN, expect.stringMatching(/No client cert/)]);
  });
});

describe('userinfo', () => {
  test('Part 1, 6.2.1-3: takes no token in the query', async () => {
    const { token } = await bank.access();
    const reply = await bank.tpp.call(`${bank.tpp.discovery.userinfo_endpoint}?access_token=${token}`);
    expect(reply).toBeOAuthError(401, 'invalid_token', /no access token/);
  });

  test('Part 1, 6.2.1-11: echoes the interaction id, or makes one', async () => {
    const [{ token }, id] = [await bank.access(), randomUUID()];
    const idOf = async (sent) => {
      const reply = await bank.tpp.call(bank.tpp.discovery.userinfo_endpoint, token, {
        headers: { [INTERACTION_ID]: sent },
      });
      return reply.headers[INTERACTION_ID];
    };
    expect([await idOf(id), await idOf(undefined)]).toEqual([id, expect.stringMatching(UUID)]);
  });

  test("Part 2, 6.2.1-2: refuses a token over another TPP's certificate", async () => {
    const { token } = await bank.access();
    const reply = await (await bank.enrolledTpp()).call(bank.tpp.discovery.userinfo_endpoint, token);
    expect(reply).toBeOAuthError(401, 'invalid_token', /x5t#S256/);
  });
});

test('Part 1, 6.2.1-12: the log that the bank prints has the interaction id', async () => {
  const running = await up(['--port', '0', '--database', ':memory:', '--certs-dir', SHARED_CERTS, '--json']);
  const { origins, caFile } = JSON.parse(running.output);
  const connection = new Connection({ caPem: readFileSync(caFile, 'utf8') });
  const { headers } = await connection.send(`${origins.api}/open-banking/v3.1/aisp/accounts`).finally(() => {
    connection.close();
    return running.stop();
  });
  expect(running.stderr()).toContain(`"interactionId":"${headers[INTERACTION_ID]}"`);
});
