import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { signJwt } from '@sandbank/pki';
import { useBank } from '../support/bank';
import { scratchFolder } from '../support/needs';
import { ownCertificate } from '../support/own-pki';

// A TPP that already has credentials from another CA and another directory, and hosts its own key store.

let directory, transport, signing, keyStore, origin;

const bank = useBank(async () => {
  const ca = await ownCertificate('root', 'CN=Own CA');
  directory = await ownCertificate('signing', 'CN=Own Directory', ca);
  transport = await ownCertificate('transport', 'CN=tpp.example,organizationIdentifier=PSDGB-FCA-123456,O=Own Ltd', ca);
  signing = await ownCertificate('signing', 'CN=Own Seal', ca);
  const server = await ownCertificate('server', 'CN=Own Keys', ca, ['127.0.0.1']);
  keyStore = createServer({ cert: server.certPem, key: server.keyPem }, ({ url }, response) => {
    if (url === '/moved') response.writeHead(302, { location: '/keys' }).end();
    else response.end(url === '/huge' ? ' '.repeat(1 << 20) : JSON.stringify({ keys: [signing.jwk] }));
  });
  await once(keyStore.listen(0, '127.0.0.1'), 'listening');
  origin = `https://127.0.0.1:${keyStore.address().port}`;

  const folder = scratchFolder();
  writeFileSync(join(folder, 'ca.pem'), `\uFEFFOur CA\r\n${ca.certPem.replaceAll('\n', '\r\n')}`);
  writeFileSync(join(folder, 'jwks.json'), `\uFEFF${JSON.stringify({ keys: [directory.jwk] })}`, 'utf16le');
  return { trustCa: join(folder, 'ca.pem'), trustSsaIssuer: `Own Directory=${join(folder, 'jwks.json')}` };
});
afterAll(() => keyStore.close());

async function ownTpp(claims) {
  const [softwareId, redirectUris] = ['OwnSoftware1', ['https://tpp.example/callback']];
  const statement = {
    iss: 'Own Directory',
    iat: Math.floor(Date.now() / 1000),
    org_id: 'OwnOrganisation001',
    organisation_competent_authority_claims: { registration_id: '123456' },
    software_id: softwareId,
    software_roles: ['AISP'],
    software_redirect_uris: redirectUris,
    software_jwks_endpoint: `${origin}/keys`,
    ...claims,
  };
  return bank.tppWith({ softwareId, redirectUris, transport, signing, ssa: await signJwt(statement, directory) });
}

test.each(['tls_client_auth', 'private_key_jwt'])('goes through the whole journey with %s', async (method) => {
  const tpp = await ownTpp();
  await tpp.register({ token_endpoint_auth_method: method });
  expect((await (await bank.access({ tpp })).get('/accounts')).body.Data.Account).toHaveLength(3);
});

test.each([
  [() => ({ software_jwks_endpoint: `${origin}/moved` }), /answered 302/],
  [() => ({ software_jwks_endpoint: `${origin}/huge` }), /larger than/],
  [() => ({ iat: 1_000_000_000 }), /more than 365 days old/],
  [() => ({ org_status: 'Revoked' }), /must be Active/],
  [() => ({ software_roles: 'AISP' }), /software_roles is "AISP", but must be of type array/],
  [() => ({ organisation_competent_authority_claims: { registration_id: '654321' } }), /belongs to another TPP/],
])('is refused for statement %#', async (claims, reason) => {
  await expect((await ownTpp(claims())).register()).rejects.toThrow(reason);
});
