import { createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { createLocalJWKSet, decodeJwt, jwtVerify } from 'jose';
import { useBank } from '../support/bank';
import { ownCertificate, ownCsr } from '../support/own-pki';

const bank = useBank();
const kidsAt = async (url) => (await bank.anonymous.send(url)).body.keys.map(({ kid }) => kid).sort();

test('an enrolment has Open Banking subjects, and the same key in each format', () => {
  const { organisationId, softwareId, transport, signing } = bank.tpp.credentials;
  expect([organisationId, softwareId]).toEqual([/^[0-9A-Za-z]{18}$/, /^[0-9A-Za-z]{22}$/].map(expect.stringMatching));
  for (const { certPem, keyPem, jwk, pkcs12, pkcs12Password, subjectDn } of [transport, signing]) {
    const certificate = new X509Certificate(certPem);
    expect(subjectDn).toBe(
      `CN=${organisationId},organizationIdentifier=PSDGB-OB-Unknown${organisationId},O=Example TPP,C=GB`,
    );
    expect(certificate.checkPrivateKey(createPrivateKey(keyPem))).toBe(true);
    expect(certificate.checkPrivateKey(createPrivateKey({ key: jwk, format: 'jwk' }))).toBe(true);
    const opened = createSecureContext({ pfx: Buffer.from(pkcs12, 'base64'), passphrase: pkcs12Password });
    expect(opened.context.getCertificate()).toEqual(certificate.raw);
  }
});

test("an SSA verifies with the directory's key, and leads to the TPP's key store", async () => {
  const { ssa, transport, signing } = await bank.control.enrol({ name: 'Łódź & Söhne', roles: ['CBPII'] });
  const keys = createLocalJWKSet((await bank.anonymous.send(`${bank.info.issuer}/directory/jwks`)).body);
  const { payload } = await jwtVerify(ssa, keys, { algorithms: ['PS256'], typ: 'JWT' });
  expect(payload).toMatchObject({
    software_client_name: 'Łódź & Söhne',
    software_roles: ['CBPII'],
    org_status: 'Active',
  });
  expect(transport.subjectDn).toContain('O=Łódź & Söhne');
  expect(await kidsAt(payload.software_jwks_endpoint)).toEqual([transport.kid, signing.kid].sort());
  expect(await kidsAt(payload.software_jwks_revoked_endpoint)).toEqual([]);
});

test("a TPP can keep its keys to itself, and have the directory's legacy subject", async () => {
  const [transport, signing] = await Promise.all([ownCsr(), ownCsr()]);
  const enrolled = await bank.control.enrol({
    transportCsr: transport.csr,
    signingCsr: signing.csr,
    subjectStyle: 'legacy',
  });
  expect(JSON.stringify(enrolled)).not.toMatch(/PRIVATE KEY|"d":|pkcs12/);
  expect(enrolled.transport.subjectDn).toBe(
    `CN=${enrolled.softwareId},OU=${enrolled.organisationId},O=OpenBanking,C=GB`,
  );

  enrolled.transport.keyPem = transport.keyPem;
  enrolled.signing.keyPem = signing.keyPem;
  const tpp = await bank.tppWith(enrolled);
  await tpp.register();
  expect((await (await bank.access({ tpp })).get('/accounts')).status).toBe(200);
});

test('revoking takes effect at once, on open connections too', async () => {
  const tpp = await bank.registeredTpp({}, { token_endpoint_auth_method: 'private_key_jwt' });
  const { signing, transport, ssa } = tpp.credentials;
  const { get } = await bank.access({ tpp });

  await bank.control.revokeCertificate(signing.kid);
  await expect(tpp.clientToken('accounts')).rejects.toThrow(/401.*active signing key/);
  expect((await get('/accounts')).status).toBe(200);
  expect(await kidsAt(decodeJwt(ssa).software_jwks_revoked_endpoint)).toEqual([signing.kid]);

  await bank.control.revokeCertificate(transport.kid);
  expect(await get('/accounts')).toMatchObject({ status: 401, reason: expect.stringMatching(/was revoked/) });
});

test.each([
  [
    'expired',
    () => bank.control.issueCertificate(bank.tpp.credentials.softwareId, { purpose: 'transport', expired: true }),
    /expired at/,
  ],
  ['the signing one', () => bank.tpp.credentials.signing, /present the transport certificate/],
  [
    'self-signed',
    () => ownCertificate('transport', bank.tpp.credentials.transport.subjectDn),
    /is not trusted.*--trust-ca/,
  ],
])('a client certificate that is %s is refused with its reason', async (_name, make, reason) => {
  const tpp = await bank.tppWith({ ...bank.tpp.credentials, transport: await make() }, bank.tpp.registration);
  await expect(tpp.clientToken('accounts')).rejects.toThrow(reason);
  const reply = await tpp.call('/v3.1/aisp/accounts', 'any');
  expect(reply).toBeRefusal(401);
  expect(reply.reason).toMatch(reason);
});
