import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';

export const PORTS = ['issuer', 'token', 'api', 'control'];

/** A bare connection to one of a bank's ports. With `plain`, a TLS port gets no handshake. */
export async function dial(origin, { plain = origin.startsWith('http:'), ...options } = {}) {
  const address = { host: '127.0.0.1', port: Number(new URL(origin).port) };
  const socket = plain ? net.connect(address) : tls.connect({ ...address, ...options });
  await once(socket, plain ? 'connect' : 'secureConnect');
  return socket;
}

export function identityOf({ info, tpp }) {
  const { certPem, keyPem } = tpp.credentials.transport;
  return { ca: info.caPem, cert: certPem, key: keyPem };
}

/** What the bank says until it hangs up. */
export async function heardOn(socket) {
  let text = '';
  socket.on('data', (chunk) => (text += chunk.toString('latin1'))).on('error', () => socket.destroy());
  await new Promise((resolve) => socket.once('close', resolve));
  const [, status] = /^HTTP\/1.1 (\d+)/.exec(text) ?? [];
  return { status: status && Number(status), reason: /^x-sandbank-reason: (.*)\r$/im.exec(text)?.[1], text };
}

export function head(line, headers = {}) {
  const fields = Object.entries({ host: 'localhost', ...headers }).map(([name, value]) =>
    value === undefined ? '' : `${name}: ${value}\r\n`,
  );
  return `${line} HTTP/1.1\r\n${fields.join('')}\r\n`;
}
