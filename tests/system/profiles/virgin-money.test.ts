import { responseParameters } from '@sandbank/tpp';
import { useBank } from '../../support/bank';
import { basic, tryRegistering, without } from '../../support/profiles';

// The official registration schema knows no mtls_client_auth.
const bank = useBank({ profile: 'virgin-money', departs: true });
const BASE = '/vmpsd2-psd2prod/psd2-production/oidcapi/oauth2';
const METHODS = [
  'tls_client_auth',
  'private_key_jwt',
  'client_secret_basic',
  'client_secret_post',
  'client_secret_jwt',
  'mtls_client_auth',
];
const tokenUrl = () => `${bank.sandbox.origins.token}${BASE}/token`;
const PLAIN = { response_type: 'code' };
const published = (scope) => ({
  token_type: 'bearer',
  access_token: expect.any(String),
  expires_in: 3600,
  scope,
  consented_on: expect.stringMatching(/^\d{10}$/),
});

async function codeFields(tpp, claims) {
  const { redirectUrl } = await (await bank.consent({ tpp })).decide({}, claims);
  const { code } = responseParameters(redirectUrl);
  return {
    grant_type: 'authorization_code',
    code,
    redirect_uri: tpp.registration.redirect_uris[0],
    scope: 'openid accounts',
  };
}

test.each(METHODS)('%s gets the published response for both grants', async (method) => {
  const tpp = await bank.secondClient({ token_endpoint_auth_method: method });
  expect(tpp.registration.token_endpoint_auth_method).toBe(method);
  expect('client_secret' in tpp.registration).toBe(method.includes('secret'));
  const own = await tpp.postForm(tokenUrl(), { grant_type: 'client_credentials', scope: 'accounts' });
  expect([own.status, own.body]).toEqual([200, published('accounts')]);
  const customers = await tpp.postForm(tokenUrl(), await codeFields(tpp));
  expect([customers.status, customers.body]).toEqual([
    200,
    { ...published('openid accounts'), id_token: expect.any(String) },
  ]);
  expect(Number(customers.body.consented_on)).toBeCloseTo(Date.now() / 1000, -3);
  expect((await tpp.call('/v3.1/aisp/accounts', customers.body.access_token)).status).toBe(200);
});

test.each(['client_secret_basic', 'client_secret_post', 'client_secret_jwt'])(
  "%s refuses a wrong secret, and another TPP's certificate",
  async (method) => {
    const { registration } = await bank.secondClient({ token_endpoint_auth_method: method });
    const guesser = await bank.tppWith(bank.tpp.credentials, { ...registration, client_secret: 'f'.repeat(36) });
    const stranger = await bank.tppWith(await bank.control.readyTpp(), registration);
    const fields = { grant_type: 'client_credentials', scope: 'accounts' };
    expect(await guesser.postForm(tokenUrl(), fields)).toBeOAuthError(401, 'invalid_client', /secret|signature/);
    expect(await stranger.postForm(tokenUrl(), fields)).toBeOAuthError(401, 'invalid_client', /another TPP/);
  },
);

test('HTTP Basic can carry the client id alone', async () => {
  const { client_id, client_secret } = (await bank.secondClient({ token_endpoint_auth_method: 'client_secret_basic' }))
    .registration;
  const body = new URLSearchParams({ grant_type: 'client_credentials', scope: 'payments' });
  const reply = await bank.tpp.connection.send(tokenUrl(), { headers: basic(client_id, client_secret), body });
  expect(reply.body).toEqual(published('payments'));
});

test('each grant has its required parameters, and a refusal does not spend the code', async () => {
  const tpp = await bank.secondClient({ token_endpoint_auth_method: 'private_key_jwt' });
  const fields = await codeFields(tpp);
  for (const name of ['scope', 'client_id', 'code', 'redirect_uri', 'grant_type'])
    expect(await tpp.postForm(tokenUrl(), { ...fields, [name]: '' })).toBeOAuthError(
      400,
      'invalid_request',
      new RegExp(name),
    );
  expect(await tpp.postForm(tokenUrl(), { ...fields, redirect_uri: 'http://localhost:3000/callback' })).toBeOAuthError(
    400,
    'invalid_grant',
    /mismatch/,
  );
  expect((await tpp.postForm(tokenUrl(), fields)).status).toBe(200);

  const own = { grant_type: 'client_credentials' };
  expect(await tpp.postForm(tokenUrl(), own)).toBeOAuthError(400, 'invalid_request', /requires scope/);
  expect(await tpp.postForm(tokenUrl(), { ...own, scope: 'loans' })).toBeOAuthError(400, 'invalid_scope', /not known/);
  const refresh = { grant_type: 'refresh_token', refresh_token: 'any', scope: 'accounts' };
  expect(await tpp.postForm(tokenUrl(), refresh)).toBeOAuthError(
    400,
    'unsupported_grant_type',
    /client_credentials, authorization_code$/,
  );
  expect(await tryRegistering(tpp, { grant_types: ['authorization_code', 'refresh_token'] })).toBeOAuthError(
    400,
    'invalid_client_metadata',
    /^grant_types\[1\] is "refresh_token", but this bank supports client_credentials, authorization_code$/,
  );
});

test('authorize needs no client certificate and leads to a form; the token endpoint needs one', async () => {
  const url = await (await bank.consent()).url();
  expect(url.startsWith(`${bank.info.issuer}${BASE}/authorize?`)).toBe(true);
  const { headers } = await bank.anonymous.send(url);
  const cookie = headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');
  const page = await bank.anonymous.send(bank.info.issuer + headers.location, { headers: { cookie } });
  expect([page.status, page.headers['content-type'], page.text]).toEqual([
    200,
    'text/html; charset=utf-8',
    expect.stringContaining('<form'),
  ]);
  const body = new URLSearchParams({ grant_type: 'client_credentials' });
  expect(await bank.anonymous.send(tokenUrl(), { body })).toBeOAuthError(
    401,
    'invalid_client',
    /No client certificate/,
  );
});

test('the code flow answers in the query, without a nonce or an ID token, and the hybrid flow in the fragment', async () => {
  const back = async (claims, decision) =>
    new URL((await (await bank.consent()).decide({ decision }, claims)).redirectUrl);
  const plain = await back({ ...PLAIN, state: 'S', nonce: undefined });
  expect([plain.hash, Object.fromEntries(plain.searchParams)]).toEqual([
    '',
    { code: expect.any(String), state: 'S', iss: bank.info.issuer },
  ]);
  expect((await bank.tpp.exchange(plain.href)).id_token).toEqual(expect.any(String));
  expect((await back({ ...PLAIN, state: undefined })).searchParams.has('code')).toBe(true);
  expect((await back(PLAIN, 'reject')).searchParams.get('error')).toBe('access_denied');
  expect((await back({})).hash).toMatch(/code=.*id_token=|id_token=.*code=/);
});

test.each(['request', 'response_type', 'redirect_uri', 'scope', 'client_id'])('authorize requires %s', async (name) => {
  const { reason } = await bank.anonymous.send(without(await (await bank.consent()).url(PLAIN), name));
  expect(reason).toMatch(name === 'request' ? /Request Object must be used/ : new RegExp(name));
});

test.each([
  [{ response_type: 'token' }, /response_type|response_mode/],
  [{ ...PLAIN, nbf: undefined }, /nbf/],
  [{ nonce: undefined }, /nonce/],
])('authorize refuses %j', async (claims, reason) => {
  expect((await bank.anonymous.send(await (await bank.consent()).url(claims))).reason).toMatch(reason);
});

test('discovery says what the bank does', () => {
  expect(bank.tpp.discovery).toMatchObject({
    token_endpoint: tokenUrl(),
    token_endpoint_auth_methods_supported: METHODS,
    token_endpoint_auth_signing_alg_values_supported: ['PS256', 'HS256', 'HS384', 'HS512'],
    grant_types_supported: ['client_credentials', 'authorization_code'],
    scopes_supported: ['openid', 'accounts', 'payments', 'fundsconfirmations'],
    response_types_supported: ['code id_token', 'code'],
    response_modes_supported: expect.arrayContaining(['query', 'fragment']),
  });
});
