import { join } from 'node:path';
import { writeFileSync } from 'node:fs';
import { useBank, withBank } from '../support/bank';
import { scratchFolder } from '../support/needs';
import { CALLBACK, inMinutes, stepsOn } from './steps';

const bank = useBank();
const { authenticate, register } = stepsOn(bank);

let jwtClient, other;
beforeAll(async () => {
  jwtClient = await bank.secondClient({ token_endpoint_auth_method: 'private_key_jwt' });
  other = await bank.registeredTpp();
});

const registerFor = async (uri, own = bank) =>
  stepsOn(own).register({}, await own.enrolledTpp({ redirectUris: [uri] }));

describe('client authentication', () => {
  test('Part 1, 5.2.2-1: a confidential client gets tokens by either method', async () => {
    for (const tpp of [bank.tpp, jwtClient]) {
      expect((await (await bank.access({ tpp })).get('/accounts')).status).toBe(200);
    }
  });

  test('Part 1, 5.2.2-3: no client is given a secret', async () => {
    const { status, body } = await register();
    expect([status, Object.keys(body).filter((name) => name.includes('secret'))]).toEqual([201, []]);
  });

  test('Part 1, 5.2.2-4 and Part 2, 5.2.2-14: only mutual TLS and private_key_jwt are advertised', () => {
    expect(bank.tpp.discovery.token_endpoint_auth_methods_supported).toEqual(['tls_client_auth', 'private_key_jwt']);
  });

  test.each(['client_secret_basic', 'client_secret_post', 'client_secret_jwt'])(
    'Part 2, 5.2.2-14: a client cannot register %s',
    async (token_endpoint_auth_method) => {
      const reply = await register({ token_endpoint_auth_method });
      expect(reply).toBeOAuthError(400, 'invalid_client_metadata', /supports tls_client_auth, private_key_jwt$/);
    },
  );

  test('Part 2, 5.2.2-14: a secret authenticates nobody', async () => {
    const { connection, registration } = bank.tpp;
    const basic = { authorization: `Basic ${btoa(`${registration.client_id}:secret`)}` };
    expect(await authenticate(connection, {}, basic)).toBeOAuthError(
      401,
      'invalid_client',
      /registered tls_client_auth/,
    );
  });

  test("Part 2, 5.2.2-14: tls_client_auth needs the client's own certificate", async () => {
    const fields = await bank.tpp.clientAuthentication();
    expect(await authenticate(other.connection, fields)).toBeOAuthError(401, 'invalid_client', /client registered CN=/);
    expect(await authenticate(bank.anonymous, fields)).toBeOAuthError(401, 'invalid_client', /No client certificate/);
  });

  test.each([
    ['for another audience', { aud: 'https://bank.example' }, /audience/],
    ['that has expired', { exp: inMinutes(-5) }, /expired/],
    ['without exp', { exp: undefined }, /exp/],
    ['without jti', { jti: undefined }, /jti/],
    ['without sub', { sub: undefined }, /sub/],
  ])('Part 2, 5.2.2-14: private_key_jwt refuses an assertion %s', async (_name, claims, reason) => {
    const reply = await authenticate(jwtClient.connection, await jwtClient.clientAuthentication(claims));
    expect(reply).toBeOAuthError(401, 'invalid_client', reason);
  });

  test("Part 2, 5.2.2-14: private_key_jwt refuses another TPP's signature, and a replay", async () => {
    const impostor = await bank.tppWith(other.credentials, jwtClient.registration);
    const forged = await authenticate(jwtClient.connection, await impostor.clientAuthentication());
    expect(forged).toBeOAuthError(401, 'invalid_client', /active signing key/);
    const fields = await jwtClient.clientAuthentication();
    expect((await authenticate(jwtClient.connection, fields)).status).toBe(200);
    expect(await authenticate(jwtClient.connection, fields)).toBeOAuthError(401, 'invalid_client', /used before/);
  });

  test('Part 2, 5.2.2-16: a public client cannot register, and a client id alone gets no token', async () => {
    expect(await register({ token_endpoint_auth_method: 'none' })).toBeOAuthError(
      400,
      'invalid_client_metadata',
      /"none"/,
    );
    const reply = await authenticate(jwtClient.connection, { client_id: jwtClient.registration.client_id });
    expect(reply).toBeOAuthError(401, 'invalid_client', /registered private_key_jwt/);
  });

  test("Part 1, 5.2.2-19: an assertion's iss that differs from its sub is invalid_client", async () => {
    const fields = await jwtClient.clientAuthentication({ iss: bank.tpp.registration.client_id });
    expect(await authenticate(jwtClient.connection, fields)).toBeOAuthError(401, 'invalid_client', /iss/);
  });

  test.each([
    'token_endpoint',
    'pushed_authorization_request_endpoint',
    'revocation_endpoint',
    'introspection_endpoint',
  ])(
    "Part 1, 5.2.2-19: a client_id that differs from the assertion's is invalid_client at the %s",
    async (endpoint) => {
      const fields = { client_id: bank.tpp.registration.client_id, grant_type: 'client_credentials', token: 'any' };
      const reply = await jwtClient.postForm(jwtClient.discovery[endpoint], fields);
      expect(reply).toBeOAuthError(401, 'invalid_client', /client_id mismatch/);
    },
  );
});

describe('redirect URIs at registration', () => {
  test('Part 1, 5.2.2-8: a client registers at least one, from its software statement', async () => {
    expect(await register({ redirect_uris: [] })).toBeOAuthError(400, 'invalid_redirect_uri', /at least one/);
    const stray = await register({ redirect_uris: [`${CALLBACK}/more`] });
    expect(stray).toBeOAuthError(400, 'invalid_redirect_uri', /not among the software statement's/);
  });

  test('Part 1, 5.2.2-20: plain http is refused', async () => {
    expect(await registerFor('http://tpp.example/callback')).toBeOAuthError(
      400,
      'invalid_redirect_uri',
      /must use https/,
    );
  });

  test("Part 1, 7.5-1: an app's private scheme is refused", async () => {
    expect(await registerFor('com.example.tpp:/callback')).toBeOAuthError(400, 'invalid_redirect_uri', /https URL/);
  });

  test('Part 1, 5.2.2-20 and 7.5-2: loopback is refused once allowLoopbackRedirects is off, but not by default', async () => {
    const uri = 'http://127.0.0.1:3000/callback';
    expect((await registerFor(uri)).status).toBe(201);
    const profile = join(scratchFolder(), 'strict.yaml');
    writeFileSync(profile, 'registration: { allowLoopbackRedirects: false }');
    const refused = await withBank({ profile }, (strict) => registerFor(uri, strict));
    expect(refused).toBeOAuthError(400, 'invalid_redirect_uri', /must not point at localhost/);
  });
});

describe('discovery', () => {
  test("Part 1, 5.2.2-22 and Part 2, 5.2.2.1-1: the issuer's well-known address has OpenID Connect's metadata", async () => {
    const { headers, body } = await bank.anonymous.send(`${bank.info.issuer}/.well-known/openid-configuration`);
    expect(headers['content-type']).toMatch(/^application\/json/);
    expect(body).toMatchObject({
      issuer: bank.info.issuer,
      authorization_endpoint: `${bank.info.issuer}/authorize`,
      token_endpoint: bank.info.tokenUrl,
      jwks_uri: `${bank.info.issuer}/jwks`,
      response_types_supported: ['code id_token', 'code'],
      subject_types_supported: ['public'],
      id_token_signing_alg_values_supported: ['PS256'],
      scopes_supported: expect.arrayContaining(['openid', 'accounts', 'payments']),
      claims_parameter_supported: true,
      claims_supported: expect.arrayContaining(['openbanking_intent_id', 'acr']),
    });
  });

  test('Part 1, 7.7: a bank is one brand with one issuer, whatever name it is reached by', async () => {
    const byAddress = await bank.anonymous.send(bank.info.discoveryUrl.replace('localhost', '127.0.0.1'));
    expect(byAddress.body).toEqual(bank.tpp.discovery);
  });
});
