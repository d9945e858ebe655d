import { constants, createHmac, sign } from 'node:crypto';
import fc from 'fast-check';
import { edited, editsOf, spliced, splices } from './edits';
import { forAll } from './runs';
import { jsonOf, textOf } from './values';

const base64url = (text) => Buffer.from(text).toString('base64url');

/** Signs whatever it is given, as no JOSE library would. `key` is an RSA key in PEM, or `{ secret }`. */
export function signAnything(header, payload, key) {
  const input = `${base64url(jsonOf(header))}.${base64url(payload)}`;
  const signature = key.secret
    ? createHmac('sha256', key.secret).update(input).digest()
    : sign('sha256', Buffer.from(input), { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 });
  return `${input}.${base64url(signature)}`;
}

/** Percent signs are left alone, so that a value can be a broken escape. */
const escaped = (value) => textOf(value).toWellFormed().split('%').map(encodeURIComponent).join('%');

export function formOf(fields) {
  return Object.entries(fields ?? {})
    .flatMap(([name, value]) => [value].flat().map((one) => [name, one]))
    .filter(([, value]) => value !== undefined)
    .map((pair) => pair.map(escaped).join('='))
    .join('&');
}

/** Only what Node's client can send, and can read again: CORS has the bank echo Origin. */
function headersOf(fields) {
  const sendable = Object.entries(fields).filter(([name, value]) => /^[\w-]+$/.test(name) && value !== undefined);
  return Object.fromEntries(
    sendable.map(([name, value]) => [
      name,
      textOf(value)
        .slice(0, 12_000)
        .replace(/[^ -~\x80-\xff]/g, 'é'),
    ]),
  );
}

const ANY_REQUEST = { accept: undefined, origin: undefined, cookie: undefined, 'content-encoding': undefined };

export const isRefusal = ({ status, headers }) => status >= 400 || /[#?&]error=/.test(headers.location ?? '');

/** What must hold for any reply at all. */
export function expectSound(reply) {
  const { method, url, status, reason } = reply;
  if (status < 500 && (reason || !isRefusal(reply))) return reply;
  throw new Error(`${method} ${url.slice(0, 300)} answered ${status}, with the reason: ${reason}`);
}

/**
 * Sends a sample with some edits. A sample has the `connection`, the `origin`, and `parts`, which the edits change:
 * `params`, `query`, `headers`, a JSON `body` or a `form`, and any of its own. From those, `compose` may make some of the
 * usual parts, or the `text` of the body. `seal` may give headers that depend on that text.
 */
async function send(route, { connection, origin, parts: sound, compose, seal }, edits) {
  const [method, template] = route.split(' ');
  let parts = { ...sound, headers: { ...ANY_REQUEST, ...sound.headers } };
  for (const { part, edit } of edits) if (part !== 'text') parts = { ...parts, [part]: edited(parts[part], edit) };
  const { params, query, headers, body, form, text } = { ...parts, ...compose?.(parts) };
  const whole = text ?? (form ? formOf(form) : jsonOf(body));
  const content = edits.reduce((done, { part, edit }) => (part === 'text' ? spliced(done, edit) : done), whole);
  const type = form ? 'application/x-www-form-urlencoded' : body && 'application/json';
  const path = template.replace(/:(\w+)/g, (_whole, name) => escaped(params[name]));
  const reply = await connection.send(`${origin}${path}?${formOf(query)}`, {
    method,
    headers: headersOf({ 'content-type': type, ...seal?.(content, parts), ...headers }),
    body: content || undefined,
  });
  return Object.assign(expectSound(reply), { sent: body });
}

function editsFor(route, parts, schemas) {
  const weights = { headers: 2, params: route.includes(':') ? 3 : 0, body: 12, form: 6, claims: 12 };
  const names = Object.keys({ headers: true, ...parts }).filter((name) => name === 'headers' || parts[name]);
  const each = (part, edit, weight) => ({ weight, arbitrary: fc.record({ part: fc.constant(part), edit }) });
  const one = fc.oneof(
    ...names.map((name) => each(name, editsOf(schemas[name]), weights[name] ?? 3)),
    each('text', splices, /^P/.test(route) ? 1 : 0),
  );
  return fc.oneof({ weight: 2, arbitrary: fc.tuple(one) }, fc.array(one, { minLength: 2, maxLength: 3 }));
}

/**
 * Shows that a route grants its sample, then sends it mutations. A sample is made anew when `isSpent` says so of a
 * reply, and `follow` goes on from a request that was granted.
 */
export async function fuzzRoute(route, { sampleOf, runs, schemas = {}, follow, isSpent }) {
  const usesUp = isSpent ?? ((reply) => !route.startsWith('GET') && !isRefusal(reply));
  let sample = await sampleOf();
  const { parts } = sample;
  const attempt = async (edits) => {
    const reply = await send(route, (sample ??= await sampleOf()), edits);
    if (!isRefusal(reply)) await follow?.(reply);
    if (usesUp(reply)) sample = undefined;
    return reply;
  };
  const plain = await attempt([]);
  expect({ isRefused: isRefusal(plain), reason: plain.reason }).toEqual({ isRefused: false });
  // Shrinking would replay requests against a bank that they have changed.
  await forAll(editsFor(route, parts, schemas), runs, attempt, { subject: route, endOnFailure: true, unbiased: true });
}
