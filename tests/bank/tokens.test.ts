import { responseParameters } from '@sandbank/tpp';
import { decodeJwt } from 'jose';
import { useBank } from '../support/bank';

const bank = useBank();
const REFRESH_EXPIRY = 'http://openbanking.org.uk/refresh_token_expires_at';
let jwtClient, other;
beforeAll(async () => {
  jwtClient = await bank.secondClient({ token_endpoint_auth_method: 'private_key_jwt' });
  other = await bank.registeredTpp({ roles: ['AISP'] });
});

const grant = (fields, tpp = bank.tpp) => tpp.postForm(tpp.discovery.token_endpoint, fields);
const refresh = ({ refresh_token }, tpp) => grant({ grant_type: 'refresh_token', refresh_token }, tpp);
const sendOver = (connection, fields) =>
  connection.send(bank.tpp.discovery.token_endpoint, {
    body: new URLSearchParams({ grant_type: 'client_credentials', ...fields }),
  });

async function codeGrant() {
  const { code } = responseParameters((await (await bank.consent()).decide()).redirectUrl);
  return { grant_type: 'authorization_code', code, redirect_uri: 'https://tpp.example/callback' };
}

describe('client authentication', () => {
  test("works only over the TPP's own certificate, by either method", async () => {
    const byCertificate = await sendOver(other.connection, await bank.tpp.clientAuthentication());
    expect(byCertificate).toBeOAuthError(401, 'invalid_client', /subject is CN=001.*but the client registered CN=001/);
    const byAssertion = await sendOver(other.connection, await jwtClient.clientAuthentication());
    expect(byAssertion).toBeOAuthError(401, 'invalid_client', /belongs to another TPP/);
    const bare = await sendOver(bank.anonymous, await jwtClient.clientAuthentication());
    expect(bare).toBeOAuthError(401, 'invalid_client', /No client certificate was presented/);
  });

  test('takes an assertion once, also when copies arrive together', async () => {
    const fields = await jwtClient.clientAuthentication();
    const replies = await Promise.all([1, 2, 3].map(() => sendOver(jwtClient.connection, fields)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
    expect(await sendOver(jwtClient.connection, fields)).toBeOAuthError(401, 'invalid_client', /jti was used before/);
  });

  test.each([
    [{ aud: 'https://bank.example' }, /It is "https:\/\/bank.example"; expected https:\/\/localhost/],
    [{ exp: 1_000_000 }, /expired/],
    [{ iss: 'someone' }, /iss/],
    [{ jti: undefined }, /jti/],
  ])('refuses an assertion with %j', async (claims, reason) => {
    const reply = await sendOver(jwtClient.connection, await jwtClient.clientAuthentication(claims));
    expect(reply).toBeOAuthError(401, 'invalid_client', reason);
  });

  test.each([
    [{ client_id: 'nobody' }, 401, 'invalid_client', /No client has the id "nobody"/],
    [{ client_id: 'a\u0000b' }, 401, 'invalid_client', /No client has the id/],
    [{}, 400, 'invalid_request', /Send client_id for tls_client_auth/],
    [
      { client_assertion: 'x.y.z', client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer' },
      400,
      'invalid_request',
      /client_assertion/,
    ],
  ])('explains what is wrong with %j', async (fields, status, error, reason) => {
    expect(await sendOver(bank.tpp.connection, fields)).toBeOAuthError(status, error, reason);
  });
});

describe('the token endpoint', () => {
  test.each([
    [{ grant_type: 'client_credentials', scope: 'payments' }, 'invalid_scope', /may ask for: openid accounts$/],
    [{ grant_type: 'client_credentials', scope: 'everything' }, 'invalid_scope', /may ask for: openid accounts$/],
    [{ grant_type: 'password' }, 'unsupported_grant_type', /unsupported grant_type/],
    [{ grant_type: 'refresh_token', refresh_token: 'made up' }, 'invalid_grant', /refresh token not found/],
    [{ grant_type: 'client_credentials', padding: 'a'.repeat(2 << 20) }, 'invalid_request', /body/],
  ])('refuses request %#', async (fields, error, reason) => {
    expect(await grant(fields, other)).toBeOAuthError(400, error, reason);
  });

  test('refuses a JSON body, and GET', async () => {
    const { connection, discovery } = bank.tpp;
    expect(await connection.send(discovery.token_endpoint, { body: {} })).toBeOAuthError(
      400,
      'invalid_request',
      /x-www-form-urlencoded/,
    );
    expect(await connection.send(discovery.token_endpoint)).toBeOAuthError(
      405,
      'invalid_request',
      /takes POST, not GET/,
    );
  });
});

describe('a code', () => {
  test('works once, and a second use revokes what it gave', async () => {
    const fields = await codeGrant();
    const { body } = await grant(fields);
    expect(body).toMatchObject({ token_type: 'Bearer', expires_in: 3600, scope: 'openid accounts' });
    expect(await grant(fields)).toBeOAuthError(400, 'invalid_grant', /already consumed/);
    expect(await bank.tpp.call('/v3.1/aisp/accounts', body.access_token)).toBeRefusal(401);
  });

  test('gives tokens to at most one of several racing requests', async () => {
    const fields = await codeGrant();
    const statuses = (await Promise.all([1, 2, 3, 4].map(() => grant(fields)))).map(({ status }) => status);
    expect(statuses.sort().slice(1)).toEqual([400, 400, 400]);
  });

  test('works only for its own client and redirect URI, and for a minute', async () => {
    const fields = await codeGrant();
    expect(await grant(fields, other)).toBeOAuthError(400, 'invalid_grant', /issued to another client/);
    const elsewhere = await grant({ ...fields, redirect_uri: 'http://localhost:3000/callback' });
    expect(elsewhere).toBeOAuthError(400, 'invalid_grant', /redirect_uri mismatch/);
    await bank.control.advanceClock('PT2M');
    expect(await grant(fields)).toBeOAuthError(400, 'invalid_grant', /expired/);
  });
});

describe('an access token', () => {
  test("is bound to one certificate, even among the TPP's own", async () => {
    const { token, tokens } = await bank.access();
    const transport = await bank.control.issueCertificate(bank.tpp.credentials.softwareId, { purpose: 'transport' });
    const renewed = await bank.tppWith({ ...bank.tpp.credentials, transport }, bank.tpp.registration);
    const refused = await renewed.call('/v3.1/aisp/accounts', token);
    expect(refused).toBeRefusal(401);
    expect(refused.reason).toMatch(/bound to the certificate with SHA-256 thumbprint/);
    expect((await renewed.call('/v3.1/aisp/accounts', (await refresh(tokens, renewed)).body.access_token)).status).toBe(
      200,
    );
  });

  test('expires after an hour, and a refresh replaces it without touching the consent', async () => {
    const access = await bank.access();
    await bank.control.advanceClock('PT61M');
    expect((await access.get('/accounts')).reason).toMatch(/access token expired \d+ seconds ago/);
    expect(await access.status()).toBe('Authorised');
    expect((await bank.tpp.call('/v3.1/aisp/accounts', (await refresh(access.tokens)).body.access_token)).status).toBe(
      200,
    );
  });

  test('can be neither introspected nor revoked by another client', async () => {
    const { token, get } = await bank.access();
    expect((await other.postForm(other.discovery.introspection_endpoint, { token })).body).toEqual({ active: false });
    await other.postForm(other.discovery.revocation_endpoint, { token });
    expect((await get('/accounts')).status).toBe(200);
  });

  test('opens the userinfo endpoint', async () => {
    const { id, token } = await bank.access();
    expect((await bank.tpp.call(bank.tpp.discovery.userinfo_endpoint, token)).body).toEqual({
      sub: id,
      openbanking_intent_id: id,
    });
  });
});

describe('a refresh token', () => {
  test('of an open-ended consent names no end, and outlives later consents and years', async () => {
    const { tokens } = await bank.access();
    expect(Object.keys(decodeJwt(tokens.id_token))).not.toContain(REFRESH_EXPIRY);
    await bank.access();
    await bank.control.advanceClock('P2Y');
    expect((await refresh(tokens)).status).toBe(200);
  });

  test('ends with its consent, and says when', async () => {
    const tenDays = 10 * 86_400;
    const ExpirationDateTime = new Date(Date.parse((await bank.control.info()).now) + tenDays * 1000).toISOString();
    const { tokens } = await bank.access({ ExpirationDateTime });
    const claims = decodeJwt(tokens.id_token);
    expect(claims[REFRESH_EXPIRY] - claims.iat).toBeCloseTo(tenDays, -2);
    await bank.control.advanceClock('P11D');
    expect(await refresh(tokens)).toBeOAuthError(400, 'invalid_grant', /expired/);
  });

  test('is refused to another client, as a bearer token, and once the consent is deleted', async () => {
    const { tokens, read } = await bank.access();
    expect(await refresh(tokens, other)).toBeOAuthError(400, 'invalid_grant', /issued to another client/);
    expect((await bank.tpp.call('/v3.1/aisp/accounts', tokens.refresh_token)).reason).toMatch(/is a refresh token/);
    await read('DELETE');
    expect(await refresh(tokens)).toBeOAuthError(400, 'invalid_grant', /was deleted/);
  });
});
