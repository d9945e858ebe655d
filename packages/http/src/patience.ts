import type { IncomingMessage, ServerOptions, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { headerText, REASON_HEADER } from './refusals';

/** How long the bank waits for a client, in milliseconds. */
export const PATIENCE = {
  handshake: 20_000,
  headers: 20_000,
  /** For the whole of a request, from its first byte. */
  request: 300_000,
  /** For the next byte of a body, or for the client to take the next of a response. */
  stall: 30_000,
  /** For a client to read its last answer and hang up. */
  parting: 5000,
  nextRequest: 65_000,
};

const seconds = (milliseconds: number): string => `${milliseconds / 1000} seconds`;

export function timeouts(): ServerOptions {
  return {
    headersTimeout: PATIENCE.headers,
    requestTimeout: PATIENCE.request,
    keepAliveTimeout: PATIENCE.nextRequest,
    connectionsCheckingInterval: Math.ceil(PATIENCE.headers / 20),
  };
}

/** Answers beneath the apps, and ends the connection. Destroying it at once could lose the answer. */
export function answerAndPart(
  socket: Duplex,
  status: string,
  reason: string,
  { headers, body }: { headers?: Record<string, string>; body?: object } = {},
): void {
  if (!socket.writable) return;
  const text = body === undefined ? '' : JSON.stringify(body);
  const lines = Object.entries({
    ...(body && { 'content-type': 'application/json; charset=utf-8' }),
    'content-length': Buffer.byteLength(text),
    connection: 'close',
    [REASON_HEADER]: headerText(reason),
    ...headers,
  }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.end(`HTTP/1.1 ${status}\r\n${lines.join('')}\r\n${text}`);
  const timer = setTimeout(() => socket.destroy(), PATIENCE.parting).unref();
  socket.once('close', () => clearTimeout(timer));
}

/** For a request whose time is up. `response` is the connection's latest, if it has had one. */
export function refuseLate(socket: Duplex, response: ServerResponse | undefined): void {
  const isInBody = response?.req.complete === false;
  if (isInBody && response.headersSent) return void socket.destroy();
  const reason = isInBody
    ? `The request did not arrive whole within ${seconds(PATIENCE.request)}`
    : `The request's headers did not arrive within ${seconds(PATIENCE.headers)}`;
  answerAndPart(socket, '408 Request Timeout', reason);
}

/** A silence is held against the client only if it is the client's turn: an injected delay may last far longer. */
export function watchForStall(request: IncomingMessage, response: ServerResponse): void {
  const { socket } = request;
  response.setTimeout(PATIENCE.stall, () => {
    const awaitsBody = !request.complete && request.readableLength === 0;
    if (socket.writableLength > 0 || (awaitsBody && response.headersSent)) socket.destroy();
    else if (!awaitsBody) socket.setTimeout(PATIENCE.stall);
    else {
      const reason = `No more of the body came for ${seconds(PATIENCE.stall)}: check Content-Length`;
      answerAndPart(socket, '408 Request Timeout', reason);
    }
  });
}
