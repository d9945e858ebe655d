import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';

const HOP_HEADERS = { connection: undefined, 'content-length': undefined, 'transfer-encoding': undefined };
const present = (headers) => Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));

/**
 * Stands in front of one of the bank's ports for the length of `work`, and lets `alter` change each reply's `headers`
 * or `bytes`. With `tls`, it serves that certificate.
 */
export async function withRelay({ origin, connection, tls, alter }, work) {
  async function relay(request, response) {
    const { method, url } = request;
    const headers = { ...request.headers, ...HOP_HEADERS, host: new URL(origin).host };
    const reply = await connection.send(origin + url, {
      method,
      headers: present(headers),
      body: await buffer(request),
    });
    const altered = { ...reply, ...(await alter?.(reply)) };
    response.writeHead(reply.status, present({ ...altered.headers, ...HOP_HEADERS })).end(altered.bytes);
  }
  const server = tls ? https.createServer({ cert: tls.certPem, key: tls.keyPem }, relay) : http.createServer(relay);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await work(`${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}
