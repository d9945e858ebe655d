import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP proxy in front of a PostgreSQL database, so that a test can cut off one bank and leave the server alone. */
export async function proxyTo(location) {
  const url = new URL(location);
  const target = { host: url.hostname, port: Number(url.port || 5432) };
  const sockets = new Set();
  let state = 'open';

  function relay(from, to) {
    sockets.add(from);
    from.on('data', (chunk) => state === 'open' && to.write(chunk));
    from.on('end', () => state === 'open' && to.end());
    from.on('error', () => undefined);
    from.on('close', () => sockets.delete(from) && state === 'open' && to.destroy());
  }
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    if (state === 'refusing') return void near.resetAndDestroy();
    const far = connect({ ...target, noDelay: true });
    relay(near, far);
    relay(far, near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${server.address().port}`;

  const dropAll = () => sockets.forEach((socket) => socket.destroy());
  return {
    location: url.href,
    /** Breaks the open connections, and resets each new one. */
    refuse() {
      state = 'refusing';
      dropAll();
    },
    /** Keeps every connection open, new ones too, and lets nothing through. */
    hang() {
      state = 'hanging';
    },
    /** As after a restart of the server, the connections from before are gone. */
    restore() {
      dropAll();
      state = 'open';
    },
    close() {
      server.close();
      dropAll();
    },
  };
}
