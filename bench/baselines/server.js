import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';

export const [certsDir, port, ...args] = process.argv.slice(2);
export const read = (name) => readFileSync(join(certsDir, name), 'utf8');

/** Mutual TLS, with the bank's own certificate and CA. */
export function listen(handler) {
  const certificate = readdirSync(join(certsDir, 'bank')).find((name) => name.startsWith('tls-'));
  const tls = { cert: read(`bank/${certificate}`), key: read('bank/tls.key'), ca: read('ca.pem'), requestCert: true };
  createServer({ ...tls, keepAliveTimeout: 65_000 }, handler).listen(port, '127.0.0.1', () => console.log('ready'));
}
