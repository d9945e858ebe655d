import { constants, createPublicKey, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent, createServer, request as httpsRequest } from 'node:https';
import { join } from 'node:path';
import { keyToPem, loadIssuing, parseName, signJwt } from '@sandbank/pki';
import { CompactEncrypt, decodeJwt, decodeProtectedHeader } from 'jose';
import forge from 'node-forge';
import { useBank } from '../support/bank';
import { scratchFolder } from '../support/needs';
import { ownCertificate } from '../support/own-pki';
import { paymentConsent } from '../support/payments';
import { CALLBACK, inMinutes, redirected, SIGN_IN, stepsOn, withQuery } from './steps';

// The bank's directory issues only sound RSA keys, so the others come from a CA and a key store of the TPP's own.

const SUBJECT = 'CN=OwnOrganisation001';
const rsa = (modulusLength) => generateKeyPairSync('rsa', { modulusLength }).privateKey;
const ec = (namedCurve) => generateKeyPairSync('ec', { namedCurve }).privateKey;
const published = (key, kid, use = 'sig') => ({ ...createPublicKey(key).export({ format: 'jwk' }), kid, use });

let ca, directory, transport, signing, keyStore;
const keySets = new Map();

const bank = useBank(async () => {
  ca = await ownCertificate('root', 'CN=Own CA');
  directory = await ownCertificate('signing', 'CN=Own Directory', ca);
  transport = await ownCertificate('transport', SUBJECT, ca);
  signing = await ownCertificate('signing', SUBJECT, ca);
  const { certPem, keyPem } = await ownCertificate('server', 'CN=Own Keys', ca, ['127.0.0.1']);
  keyStore = createServer({ cert: certPem, key: keyPem }, ({ url }, response) => response.end(keySets.get(url)));
  await once(keyStore.listen(0, '127.0.0.1'), 'listening');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'ca.pem'), ca.certPem);
  writeFileSync(join(folder, 'jwks.json'), JSON.stringify({ keys: [directory.jwk] }));
  return { trustCa: join(folder, 'ca.pem'), trustSsaIssuer: `Own Directory=${join(folder, 'jwks.json')}` };
});
afterAll(() => keyStore.close());
const { url, outcome, approve, redeem, authenticate, register, bankKeys } = stepsOn(bank);

/** A TPP whose key store has these keys before its usual one. */
async function ownTpp(keys = [], scheme = 'https') {
  const [softwareId, path] = ['OwnSoftware1', `/${randomUUID()}`];
  keySets.set(path, JSON.stringify({ keys: [...keys, signing.jwk] }));
  const statement = {
    iss: 'Own Directory',
    iat: inMinutes(0),
    org_id: 'OwnOrganisation001',
    software_id: softwareId,
    software_roles: ['AISP', 'PISP'],
    software_redirect_uris: [CALLBACK],
    software_jwks_endpoint: `${scheme}://127.0.0.1:${keyStore.address().port}${path}`,
  };
  const ssa = await signJwt(statement, directory);
  return bank.tppWith({
    organisationId: statement.org_id,
    softwareId,
    redirectUris: [CALLBACK],
    transport,
    signing,
    ssa,
  });
}

/** The claims of a JWT, signed again by hand, because jose will not sign with a weak key. */
function resigned(jwt, header, key) {
  const input = `${Buffer.from(JSON.stringify(header)).toString('base64url')}.${jwt.split('.')[1]}`;
  const pss = header.alg.startsWith('PS') && {
    padding: constants.RSA_PKCS1_PSS_PADDING,
    saltLength: constants.RSA_PSS_SALTLEN_DIGEST,
  };
  const options = { key, dsaEncoding: 'ieee-p1363', ...pss };
  const signature = header.alg === 'none' ? '' : sign(`sha${header.alg.slice(2)}`, Buffer.from(input), options);
  return `${input}.${signature.toString('base64url')}`;
}

/** What the bank makes of a registration, a client assertion and a request object, each signed in this way. */
async function signingWith(header, key, keys) {
  const alg = header.alg === 'ES256' ? 'ES256' : 'PS256';
  const tpp = await ownTpp(keys);
  const registration = await tpp.connection.send(tpp.discovery.registration_endpoint, {
    headers: { 'content-type': 'application/jwt' },
    body: resigned(await tpp.registrationRequest(), header, key),
  });

  await tpp.register({ token_endpoint_auth_method: 'private_key_jwt', token_endpoint_auth_signing_alg: alg });
  const fields = await tpp.clientAuthentication();
  const client_assertion = resigned(fields.client_assertion, header, key);
  const token = await authenticate(tpp.connection, { ...fields, client_assertion });

  await tpp.register({ request_object_signing_alg: alg });
  const usual = await url({}, tpp);
  const request = resigned(new URL(usual).searchParams.get('request'), header, key);
  const { error, sentTo } = await outcome(withQuery(usual, { request }));
  return [registration.body.error ?? registration.status, token.body.error ?? token.status, error ?? sentTo];
}
const ACCEPTED = [201, 200, SIGN_IN.sentTo];
const REFUSED = ['invalid_client_metadata', 'invalid_client', 'invalid_request_object'];

describe('key sizes', () => {
  test('Part 1, 5.2.2-5: the bank signs with 2048 bits, also after a rotation', async () => {
    await bank.control.rotateSigningKey();
    expect((await bankKeys()).map(({ n }) => Buffer.from(n, 'base64url').length * 8)).toEqual([2048, 2048]);
  });

  test.each([
    [2048, ACCEPTED],
    [1024, REFUSED],
  ])('Part 1, 5.2.2-5: signatures by an RSA key of %i bits give %j', async (bits, expected) => {
    const key = rsa(bits);
    expect(await signingWith({ alg: 'PS256', kid: 'k' }, key, [published(key, 'k')])).toEqual(expected);
  });

  test('Part 1, 5.2.2-5: the directory certifies no RSA key of 1024 bits', async () => {
    const key = forge.pki.privateKeyFromPem(keyToPem(rsa(1024)));
    const request = forge.pki.createCertificationRequest();
    request.publicKey = forge.pki.setRsaPublicKey(key.n, key.e);
    request.sign(key, forge.md.sha256.create());
    const signingCsr = forge.pki.certificationRequestToPem(request);
    await expect(bank.control.enrol({ signingCsr })).rejects.toThrow(/1024-bit key/);
  });

  test('Part 1, 5.2.2-5: a client certificate of 1024 bits is refused, though its CA is trusted', async () => {
    const [key, tpp] = [rsa(1024), await ownTpp()];
    await tpp.register();
    const order = { subject: parseName(SUBJECT), validFrom: Date.now() - 60_000, validTo: Date.now() + 3_600_000 };
    const certPem = (await loadIssuing()).issueCertificate({ kind: 'transport', key, issuer: ca, ...order });
    const agent = new Agent({ ca: bank.info.caPem, cert: certPem, key: keyToPem(key), ciphers: 'DEFAULT:@SECLEVEL=0' });
    const call = httpsRequest(bank.info.tokenUrl, { method: 'POST', agent });
    call.setHeader('content-type', 'application/x-www-form-urlencoded');
    const [reply] = await once(
      call.end(`grant_type=client_credentials&client_id=${tpp.registration.client_id}`),
      'response',
    );
    reply.resume();
    expect([reply.statusCode, reply.headers['x-sandbank-reason']]).toEqual([
      401,
      expect.stringMatching(/1024-bit key/),
    ]);
  });

  test('Part 1, 5.2.2-6: signatures on a 128-bit curve are refused', async () => {
    const key = ec('secp128r1');
    const point = createPublicKey(key).export({ type: 'spki', format: 'der' }).subarray(-32);
    const [x, y] = [point.subarray(0, 16), point.subarray(16)].map((half) => half.toString('base64url'));
    const jwk = { kty: 'EC', crv: 'secp128r1', x, y, kid: 'k', use: 'sig' };
    expect(await signingWith({ alg: 'ES256', kid: 'k' }, key, [jwk])).toEqual(REFUSED);
  });
});

describe('algorithms', () => {
  test('Part 2, 8.6-1: discovery offers PS256 and ES256, and nothing else', () => {
    const offered = Object.entries(bank.tpp.discovery).filter(([name]) => name.endsWith('_alg_values_supported'));
    expect(new Set(offered.flatMap(([, values]) => values))).toEqual(new Set(['PS256', 'ES256']));
  });

  test('Part 2, 8.6-1: the bank signs everything with PS256', async () => {
    const { code, id_token } = await approve(url());
    const { response } = await approve(url({ response_type: 'code', response_mode: 'jwt' }));
    const message = (await paymentConsent(bank)).created.headers['x-jws-signature'];
    const signed = [id_token, (await redeem(code)).body.id_token, response, message, bank.tpp.credentials.ssa];
    expect(signed.map((jws) => decodeProtectedHeader(jws).alg)).toEqual(signed.map(() => 'PS256'));
  });

  test('Part 2, 8.6-1: a TPP may sign with ES256', async () => {
    const key = ec('P-256');
    expect(await signingWith({ alg: 'ES256', kid: 'k' }, key, [published(key, 'k')])).toEqual(ACCEPTED);
  });

  test.each([
    ['8.6-1', 'PS512'],
    ['8.6-2', 'RS256'],
    ['8.6-3', 'none'],
  ])('Part 2, %s: a TPP may neither sign with %s nor register it', async (_clause, alg) => {
    expect(await signingWith({ alg, kid: signing.kid }, signing.keyPem)).toEqual(REFUSED);
    for (const name of [
      'id_token_signed_response_alg',
      'request_object_signing_alg',
      'token_endpoint_auth_signing_alg',
    ]) {
      const reply = await register({ token_endpoint_auth_method: 'private_key_jwt', [name]: alg });
      expect(reply).toBeOAuthError(400, 'invalid_client_metadata', new RegExp(`^${name} is`));
    }
  });

  test('Part 2, 8.6.1-1: no encryption is offered, with RSA1_5 or anything else', async () => {
    expect(Object.keys(bank.tpp.discovery).filter((name) => name.includes('encryption'))).toEqual([]);
    const tpp = await bank.secondClient({ id_token_encrypted_response_alg: 'RSA1_5' });
    expect(tpp.registration).not.toHaveProperty('id_token_encrypted_response_alg');
    expect(decodeJwt((await approve(url({}, tpp))).id_token).aud).toBe(tpp.registration.client_id);

    const usual = await url();
    const request = await new CompactEncrypt(Buffer.from(new URL(usual).searchParams.get('request')))
      .setProtectedHeader({ alg: 'RSA-OAEP', enc: 'A256GCM' })
      .encrypt(createPublicKey({ key: (await bankKeys())[0], format: 'jwk' }));
    expect(await outcome(withQuery(usual, { request }))).toEqual(
      redirected('invalid_request_object', /could not parse/),
    );
  });
});

describe('key stores', () => {
  test("Part 2, 8.9-1: a TPP's must be served over TLS", async () => {
    const reply = await register({}, await ownTpp([], 'http'));
    expect(reply).toBeOAuthError(400, 'invalid_software_statement', /must use https/);
  });

  test('Part 2, 8.9-2: a key that a JWT brings along is not trusted', async () => {
    const key = rsa(2048);
    keySets.set('/brought', JSON.stringify({ keys: [published(key, 'k')] }));
    const jku = `https://127.0.0.1:${keyStore.address().port}/brought`;
    expect(await signingWith({ alg: 'PS256', kid: 'k', jku, jwk: published(key, 'k') }, key)).toEqual(REFUSED);
  });

  test.each([
    ['use', () => published(rsa(2048), signing.kid, 'enc')],
    ['kty', () => published(ec('P-256'), signing.kid)],
    ['alg', () => ({ ...published(rsa(2048), signing.kid), alg: 'RS256' })],
  ])('Part 2, 8.11: of two keys with one kid, the one with the right %s is used', async (_member, twin) => {
    const tpp = await ownTpp([twin()]);
    await tpp.register({ token_endpoint_auth_method: 'private_key_jwt' });
    const payment = await (await paymentConsent(bank, { tpp })).authorise();
    expect((await payment.order()).status).toBe(201);
  });
});
