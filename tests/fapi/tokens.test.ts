import { createHash, X509Certificate } from 'node:crypto';
import { useBank } from '../support/bank';
import { ACCOUNTS, SCA, stepsOn } from './steps';

const bank = useBank();
const { url, approve, grant, redeem, refresh, verified, authenticate } = stepsOn(bank);

let other;
beforeAll(async () => {
  other = await bank.registeredTpp();
});

const newCode = async (tpp) => (await approve(url({}, tpp))).code;
const thumbprintOf = ({ credentials }) =>
  createHash('sha256').update(new X509Certificate(credentials.transport.certPem).raw).digest('base64url');
const introspect = async (token, tpp = bank.tpp) =>
  (await tpp.postForm(tpp.discovery.introspection_endpoint, { token })).body;

describe('the code', () => {
  test('Part 1, 5.2.2-13: a second use is refused, and ends the tokens of the first', async () => {
    const code = await newCode();
    const { body: tokens } = await redeem(code);
    expect(await redeem(code)).toBeOAuthError(400, 'invalid_grant', /already consumed/);
    expect(await bank.tpp.call(ACCOUNTS, tokens.access_token)).toBeRefusal(401);
    expect(await refresh(tokens)).toBeOAuthError(400, 'invalid_grant', /not found/);
  });

  test('Part 1, 5.2.2.1-5: it must be one that the bank issued, to this client, for this redirect URI', async () => {
    const code = await newCode();
    expect(await redeem('invented')).toBeOAuthError(400, 'invalid_grant', /not found/);
    expect(await redeem(code, {}, other)).toBeOAuthError(400, 'invalid_grant', /issued to another client/);
    const elsewhere = await redeem(code, { redirect_uri: bank.tpp.registration.redirect_uris[1] });
    expect(elsewhere).toBeOAuthError(400, 'invalid_grant', /redirect_uri mismatch/);
    const without = await grant({ grant_type: 'authorization_code', code });
    expect(without).toBeOAuthError(400, 'invalid_request', /'redirect_uri'/);
  });

  test('Part 1, 5.2.2.1-5: it must not have expired', async () => {
    const code = await newCode();
    await bank.control.advanceClock('PT61S');
    expect(await redeem(code)).toBeOAuthError(400, 'invalid_grant', /expired/);
  });
});

describe('the token response', () => {
  test("Part 1, 5.2.2-14: it has RFC 6749's members, in JSON that must not be cached", async () => {
    const { status, headers, body } = await redeem(await newCode());
    expect({ status, ...headers }).toMatchObject({
      status: 200,
      'content-type': 'application/json; charset=utf-8',
      'cache-control': 'no-store',
      pragma: 'no-cache',
    });
    const token = expect.stringMatching(/^[\w-]+$/);
    expect(body).toMatchObject({ token_type: 'Bearer', access_token: token, refresh_token: token, expires_in: 3600 });
  });

  test('Part 1, 5.2.2-15: it lists the granted scopes, for every grant', async () => {
    const { body } = await redeem(await newCode());
    const own = await grant({ grant_type: 'client_credentials', scope: 'payments' });
    const scopes = [body.scope, (await refresh(body)).body.scope, own.body.scope];
    expect(scopes).toEqual(['openid accounts', 'openid accounts', 'payments']);
  });

  test('Part 1, 5.2.2-16: codes, access tokens and refresh tokens vary in more than 160 bits', async () => {
    const samples = { code: [], access_token: [], refresh_token: [] };
    for (let flow = 0; flow < 12; flow += 1) {
      const code = await newCode();
      const issued = { code, ...(await redeem(code)).body };
      for (const [kind, values] of Object.entries(samples)) values.push(Buffer.from(issued[kind], 'base64url'));
    }
    for (const values of Object.values(samples)) {
      const [first, ...rest] = values.map((bytes) => BigInt(`0x${bytes.toString('hex')}`));
      const varying = rest.reduce((bits, value) => bits | (value ^ first), 0n);
      expect(varying.toString(2).replaceAll('0', '').length).toBeGreaterThan(160);
      expect(new Set([first, ...rest]).size).toBe(values.length);
    }
  });

  test("Part 1, 5.2.2.1-6: it has an ID token with the first one's subject, which is the consent", async () => {
    const consent = await bank.consent();
    const { code, id_token } = await approve(consent.url({ nonce: 'a nonce' }));
    const expected = { sub: consent.id, openbanking_intent_id: consent.id, acr: SCA, nonce: 'a nonce' };
    const { body } = await redeem(code);
    expect([await verified(id_token), await verified(body.id_token)]).toMatchObject([expected, expected]);
    expect((await verified((await refresh(body)).body.id_token)).sub).toBe(consent.id);
  });
});

describe.each(['tls_client_auth', 'private_key_jwt'])('binding to a certificate, with %s', (method) => {
  let tpp;
  beforeAll(async () => {
    tpp = await bank.secondClient({ token_endpoint_auth_method: method });
  });

  test('Part 2, 5.2.2-5: no grant gives a token to a connection without a certificate', async () => {
    const { tokens } = await bank.access({ tpp });
    for (const fields of [
      { grant_type: 'client_credentials' },
      { grant_type: 'authorization_code', code: await newCode(tpp), redirect_uri: tpp.registration.redirect_uris[0] },
      { grant_type: 'refresh_token', refresh_token: tokens.refresh_token },
    ]) {
      const reply = await authenticate(bank.anonymous, { ...(await tpp.clientAuthentication()), ...fields });
      expect(reply).toBeOAuthError(401, 'invalid_client', /No client certificate/);
    }
  });

  test("Part 2, 5.2.2-6: every grant's token is bound to the certificate's thumbprint", async () => {
    expect(tpp.discovery.tls_client_certificate_bound_access_tokens).toBe(true);
    const { tokens, token } = await bank.access({ tpp });
    for (const issued of [token, (await refresh(tokens, tpp)).body.access_token, await tpp.clientToken('accounts')]) {
      expect(await introspect(issued, tpp)).toMatchObject({ active: true, cnf: { 'x5t#S256': thumbprintOf(tpp) } });
    }
  });

  test('Part 2, 5.2.2-5: a client cannot opt out when it registers', async () => {
    const unwilling = await bank.secondClient({
      token_endpoint_auth_method: method,
      tls_client_certificate_bound_access_tokens: false,
    });
    const { cnf } = await introspect(await unwilling.clientToken('accounts'), unwilling);
    expect(cnf).toEqual({ 'x5t#S256': thumbprintOf(unwilling) });
  });

  test("Part 2, 5.2.2-6: a refresh token is no use over another TPP's certificate, or to its client", async () => {
    const { tokens } = await bank.access({ tpp });
    const fields = { grant_type: 'refresh_token', refresh_token: tokens.refresh_token };
    const reply = await authenticate(other.connection, { ...(await tpp.clientAuthentication()), ...fields });
    expect(reply).toBeOAuthError(401, 'invalid_client', /client certificate/);
    expect(await refresh(tokens, other)).toBeOAuthError(400, 'invalid_grant', /issued to another client/);
  });

  test('Part 2, 5.2.2-6: a refresh over a renewed certificate binds the new token to that one alone', async () => {
    const { tokens } = await bank.access({ tpp });
    const transport = await bank.control.issueCertificate(tpp.credentials.softwareId, { purpose: 'transport' });
    const renewed = await bank.tppWith({ ...tpp.credentials, transport }, tpp.registration);
    const { access_token } = (await refresh(tokens, renewed)).body;
    expect((await renewed.call(ACCOUNTS, access_token)).status).toBe(200);
    expect(await tpp.call(ACCOUNTS, access_token)).toBeRefusal(401);
  });
});
