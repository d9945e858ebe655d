import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { publicJwk, readCertificate } from '@sandbank/pki';
import { useBank } from '../bank';
import { scratchFolder } from '../needs';
import { ownCertificate } from '../own-pki';

let certificates;
async function makeCertificates() {
  const ca = await ownCertificate('root', 'CN=Own CA');
  const caFile = join(scratchFolder(), 'ca.pem');
  writeFileSync(caFile, ca.certPem);
  return { caFile, ...(await ownCertificate('server', 'CN=Own Server', ca, ['127.0.0.1'])) };
}

/** A bank that can call only a server of the test's own, which is its TPP's `keyStoreUrl` and `callbackUrl`. */
export function useFuzzedBank(options = () => ({})) {
  let server;
  // In the other projects, jest's configuration chooses the engine.
  globalThis.ENGINE = process.env.SANDBANK_FUZZ_ENGINE || globalThis.ENGINE;
  const bank = useBank(async () => {
    const { caFile, certPem: cert, keyPem: key } = await (certificates ??= makeCertificates());
    server = createServer({ cert, key }, ({ method }, response) => {
      const keys = [publicJwk(readCertificate(bank.tpp.credentials.signing.certPem), 'sig')];
      response.writeHead(method === 'GET' ? 200 : 202).end(JSON.stringify({ keys }));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const address = `127.0.0.1:${server.address().port}`;
    bank.keyStoreUrl = `https://${address}/keys`;
    bank.callbackUrl = `https://${address}/v3.1/event-notifications`;
    return { allowOutbound: address, trustCa: caFile, logLevel: 'error', departs: true, ...options() };
  });
  afterAll(() => void server?.close());
  return bank;
}
