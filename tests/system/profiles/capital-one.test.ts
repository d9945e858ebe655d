import { responseParameters } from '@sandbank/tpp';
import { TRANSACTIONS, useBank } from '../../support/bank';
import { basic, tryRegistering, without } from '../../support/profiles';

// The published funds consent has a Risk, which the official schema does not allow.
const bank = useBank({ profile: 'capital-one', departs: true });
const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
const [ACCOUNTS, FUNDS] = ['/aisp/account-access-consents', '/cbpii/funds-confirmation-consents'];
const NINE = ['Accounts', 'Statements', 'Transactions']
  .flatMap((name) => [`Read${name}Basic`, `Read${name}Detail`])
  .concat('ReadBalances', TRANSACTIONS.slice(1));

const url = (path) => `${bank.info.apiBaseUrl}/open-banking/v3.1${path}`;
const tokenUrl = () => `${bank.sandbox.origins.token}/open-banking/oauth/token`;
const ownToken = (tpp = bank.tpp) => tpp.clientToken('accounts fundsconfirmations');

/** With the headers of the published curl commands, and no others. */
async function post(path, body, tpp = bank.tpp) {
  const headers = {
    accept: 'application/json',
    'content-type': 'application/json',
    authorization: `Bearer ${await ownToken(tpp)}`,
  };
  return tpp.connection.send(url(path), { headers, body: JSON.stringify(body) });
}

const remove = (path, token) =>
  bank.tpp.connection.send(url(path), {
    method: 'DELETE',
    headers: { accept: '*/*', authorization: token && `Bearer ${token}` },
  });

const card = (Identification, SchemeName = 'UK.OBIE.PAN') => ({
  Data: { DebtorAccount: { SchemeName, Identification } },
});

test('the published account consent, without Risk, gets the published response', async () => {
  const reply = await post(ACCOUNTS, { Data: { Permissions: ['ReadAccountsBasic'] } });
  const Data = {
    ConsentId: expect.any(String),
    Status: 'AwaitingAuthorisation',
    StatusUpdateDateTime: TIME,
    CreationDateTime: TIME,
    Permissions: ['ReadAccountsBasic'],
  };
  const rest = { Risk: {}, Links: { Self: url(`${ACCOUNTS}/${reply.body.Data.ConsentId}`) }, Meta: { TotalPages: 1 } };
  expect([reply.status, reply.body]).toEqual([201, { Data, ...rest }]);

  const dates = Object.fromEntries(
    ['Expiration', 'TransactionFrom', 'TransactionTo'].map((name) => [`${name}DateTime`, '2079-11-07T18:28:28.062Z']),
  );
  const whole = await post(ACCOUNTS, { Data: { Permissions: ['ReadAccountsBasic'], ...dates }, Risk: {} });
  expect(whole.body.Data).toEqual({ ...Data, ...dates });
});

test('it has nine permissions, refuses any other, and has no endpoint beyond them', async () => {
  expect([...bank.info.permissions].sort()).toEqual([...NINE].sort());
  for (const other of ['ReadPAN', 'ReadBeneficiariesDetail', 'ReadParty']) {
    const reply = await post(ACCOUNTS, { Data: { Permissions: ['ReadAccountsBasic', other] } });
    expect(reply).toBeRefusal(400, 'UK.OBIE.Field.Invalid', 'Data.Permissions');
  }
  expect(await post(ACCOUNTS, { Data: {} })).toBeRefusal(400, 'UK.OBIE.Field.Missing', 'Data.Permissions');
  const { get, token } = await bank.access({ permissions: NINE });
  expect((await get('/accounts/personal-card/statements')).status).toBe(200);
  for (const path of [
    '/v3.1/aisp/beneficiaries',
    '/v4.0/aisp/accounts',
    '/v3.1/pisp/domestic-payments/1',
    '/v3.1/pisp/domestic-vrps/1',
    '/v3.1/event-subscriptions',
  ])
    expect([path, (await bank.tpp.call(path, token)).status]).toEqual([path, 404]);
});

test('only cards are shared, and all their transactions come in one response', async () => {
  const { get } = await bank.access();
  expect((await get('/accounts')).body.Data.Account).toMatchObject([{ AccountSubType: 'CreditCard' }]);
  const { Data, Links, Meta } = (await get('/accounts/personal-card/transactions')).body;
  expect(Data.Transaction.length).toBeGreaterThan(100);
  expect([Object.keys(Links), Meta]).toEqual([['Self'], { TotalPages: 1 }]);
  const { redirectUrl } = await (await bank.consent()).decide({ customer: 'business' });
  expect(responseParameters(redirectUrl).error_description).toMatch(/no account that fits/);
});

test('the published funds consent gets the published response', async () => {
  const DebtorAccount = { SchemeName: 'UK.OBIE.PAN', Identification: '1234', SecondaryIdentification: 'Roll' };
  const reply = await post(FUNDS, { Data: { DebtorAccount }, Risk: {} });
  expect([reply.status, reply.body]).toEqual([
    201,
    {
      Data: {
        ConsentId: expect.any(String),
        CreationDateTime: TIME,
        Status: 'AwaitingAuthorisation',
        StatusUpdateDateTime: TIME,
        DebtorAccount,
      },
      Risk: {},
      Links: { Self: url(`${FUNDS}/${reply.body.Data.ConsentId}`) },
      Meta: { TotalPages: 1 },
    },
  ]);
});

test('a card is named by its last four digits, under UK.OBIE.PAN alone', async () => {
  const [{ identification: pan }] = (await bank.control.account('personal-card')).identifications;
  const path = 'Data.DebtorAccount';
  expect(await post(FUNDS, card(pan))).toBeRefusal(
    400,
    'UK.OBIE.Unsupported.AccountIdentifier',
    `${path}.Identification`,
  );
  expect(await post(FUNDS, card('99990110000001', 'UK.OBIE.SortCodeAccountNumber'))).toBeRefusal(
    400,
    'UK.OBIE.Unsupported.Scheme',
    `${path}.SchemeName`,
  );
  expect(await post(FUNDS, card(undefined))).toBeRefusal(400, 'UK.OBIE.Field.Missing', `${path}.Identification`);
  expect(await post(FUNDS, { ...card('1234'), Risk: { Merchant: 1 } })).toBeRefusal(
    400,
    'UK.OBIE.Field.Unexpected',
    'Risk',
  );

  const consentFor = (digits) => bank.consent({ scope: 'fundsconfirmations', ...card(digits).Data });
  const consent = await consentFor(pan.slice(-4));
  const { access_token } = await consent.authorise();
  expect(await consent.status()).toBe('Authorised');
  const Data = { ConsentId: consent.id, Reference: 'A', InstructedAmount: { Amount: '1.00', Currency: 'GBP' } };
  const check = await bank.tpp.call('/v3.1/cbpii/funds-confirmations', access_token, { body: { Data } });
  expect(check.body.Data.FundsAvailable).toBe(true);
  await expect((await consentFor(pan.slice(0, 4))).authorise()).rejects.toThrow(/no account that fits/);
});

test.each(['/aisp/funds-confirmation-consents', FUNDS])('DELETE %s answers 204, 401 or 403', async (path) => {
  const own = (await post(FUNDS, card('1234'))).body.Data.ConsentId;
  const others = (await post(FUNDS, card('1234'), await bank.secondClient())).body.Data.ConsentId;
  const token = await ownToken();
  const statuses = [];
  for (const [id, bearer] of [[own], [own, 'stale'], [others, token], ['42', token], [own, token], [own, token]])
    statuses.push((await remove(`${path}/${id}`, bearer)).status);
  expect(statuses).toEqual([401, 401, 403, 403, 204, 403]);
});

test('the published authorize URL ends in a 302 with the code and the ID token in the fragment', async () => {
  const tpp = await bank.secondClient();
  const consent = await bank.consent({ tpp });
  await bank.control.call('/auto-approvals', { body: { clientId: tpp.registration.client_id } });
  const published = `${await consent.url({ state: 'S' })}&state=S`;
  expect(published.startsWith(`${bank.info.issuer}/authorize?`)).toBe(true);
  const { status, headers } = await bank.anonymous.send(published, { headers: { accept: '*/*' } });
  const { origin, pathname, search, hash } = new URL(headers.location);
  expect([status, origin + pathname, search]).toEqual([302, 'https://tpp.example/callback', '']);
  expect([...new URLSearchParams(hash.slice(1)).keys()].sort()).toEqual(['code', 'id_token', 'state']);
});

test.each(['request', 'response_type', 'redirect_uri', 'scope', 'client_id'])('authorize requires %s', async (name) => {
  const { reason } = await bank.anonymous.send(without(await (await bank.consent()).url(), name));
  expect(reason).toMatch(name === 'request' ? /Request Object must be used/ : new RegExp(name));
});

test.each([
  [{ response_type: 'code', response_mode: 'jwt' }, /has the modes fragment$/],
  [{ response_type: 'id_token' }, /unsupported response_type.*has code id_token$/],
  [{ response_mode: 'form_post' }, /has the modes fragment/],
  [{ redirect_uri: 'https://tpp.example/other' }, /did not match/],
  [{ scope: 'openid fundsconfirmations' }, /scope is not allowed/],
])('authorize refuses %j', async (claims, reason) => {
  const tpp = await bank.secondClient({ scope: 'openid accounts' });
  expect((await bank.anonymous.send(await (await bank.consent({ tpp })).url(claims))).reason).toMatch(reason);
});

test.each(['client_secret_post', 'client_secret_basic', 'private_key_jwt'])(
  '%s gets the published token responses',
  async (method) => {
    const tpp = await bank.secondClient({ token_endpoint_auth_method: method });
    const common = { access_token: expect.any(String), expires_in: 3600, token_type: 'Bearer' };
    const own = await tpp.postForm(tokenUrl(), { grant_type: 'client_credentials' });
    expect(own.body).toEqual({ ...common, scope: 'openid accounts fundsconfirmations' });

    const published = {
      ...common,
      refresh_token: expect.any(String),
      id_token: expect.any(String),
      scope: 'openid accounts',
    };
    const { tokens } = await bank.access({ tpp });
    expect(tokens).toEqual(published);
    const refreshed = await tpp.postForm(tokenUrl(), {
      grant_type: 'refresh_token',
      refresh_token: tokens.refresh_token,
    });
    expect(refreshed.body).toEqual(published);
    expect(refreshed.body.refresh_token).not.toBe(tokens.refresh_token);
    expect(await tpp.postForm(tokenUrl(), {})).toBeOAuthError(400, 'invalid_request', /grant_type/);
  },
);

test("a secret must be right, in its registered place, on its own TPP's connection", async () => {
  const tpp = await bank.secondClient({ token_endpoint_auth_method: 'client_secret_post' });
  const { client_id, client_secret } = tpp.registration;
  const send = (fields, headers, { connection } = tpp) =>
    connection.send(tokenUrl(), {
      headers,
      body: new URLSearchParams({ grant_type: 'client_credentials', ...fields }),
    });
  expect(await send({ client_id, client_secret: 'guess' })).toBeOAuthError(401, 'invalid_client', /invalid secret/);
  expect(await send({ client_id })).toBeOAuthError(401, 'invalid_client', /registered client_secret_post/);
  expect(await send({}, basic(client_id, client_secret))).toBeOAuthError(
    401,
    'invalid_client',
    /must come in the form/,
  );
  expect(await send({ client_id, client_secret }, {}, await bank.enrolledTpp())).toBeOAuthError(
    401,
    'invalid_client',
    /another TPP/,
  );
  expect(JSON.stringify(await bank.control.requests({ clientId: client_id }))).not.toContain(client_secret);
});

test('discovery says what the bank does, and registration refuses the rest', async () => {
  expect(bank.tpp.discovery).toMatchObject({
    token_endpoint: tokenUrl(),
    token_endpoint_auth_methods_supported: ['private_key_jwt', 'client_secret_post', 'client_secret_basic'],
    scopes_supported: ['openid', 'accounts', 'fundsconfirmations'],
    response_types_supported: ['code id_token'],
    response_modes_supported: ['fragment'],
  });
  for (const claims of [{ token_endpoint_auth_method: 'tls_client_auth' }, { scope: 'openid payments' }])
    expect(await tryRegistering(bank.tpp, claims)).toBeOAuthError(400, 'invalid_client_metadata', /this bank/);
});

test('history is trimmed, unattended reads are limited, and a refresh token lasts 90 days', async () => {
  const { get, tokens } = await bank.access();
  const count = async () => (await get('/transactions')).body.Data.Transaction.length;
  const whole = await count();
  await bank.control.advanceClock('PT6M');
  expect(await count()).toBeLessThan(whole / 2);

  const statuses = [];
  for (let read = 0; read < 5; read += 1)
    statuses.push((await get('/balances', { headers: { 'x-fapi-customer-ip-address': undefined } })).status);
  expect(statuses).toEqual([200, 200, 200, 200, 429]);

  const refresh = ({ refresh_token }) => bank.tpp.postForm(tokenUrl(), { grant_type: 'refresh_token', refresh_token });
  await bank.control.advanceClock('P89D');
  const { status, body } = await refresh(tokens);
  expect(status).toBe(200);
  await bank.control.advanceClock('P91D');
  expect(await refresh(body)).toBeOAuthError(400, 'invalid_grant', /expired/);
});

test('a history too long for one response is refused, with the way out', async () => {
  const accounts = [{ id: 'long-card', type: 'credit-card', generate: { transactions: 50_001 } }];
  await bank.control.call('/customers', { body: { customers: [{ username: 'long', accounts }] } });
  const { get } = await bank.access({ customer: 'long' });
  const reply = await get('/transactions');
  expect(reply).toBeRefusal(400, 'UK.OBIE.Field.Invalid', 'fromBookingDateTime');
  expect(reply.reason).toMatch(/shorter period/);
});
