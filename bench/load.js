import autocannon from 'autocannon';
import { Tpp } from '../dist/index.js';

/** Sends `amount` requests over ten keep-alive connections, and gives their rate. `vary` changes each. */
export async function rate(url, { protocol }, { amount, vary, ...request }) {
  const { certPem: cert, keyPem: key } = protocol.credentials.transport;
  const began = performance.now();
  let ended;
  const run = autocannon({
    url,
    connections: 10,
    amount,
    timeout: 60,
    sampleInt: 50,
    tlsOptions: { cert, key },
    ...request,
    ...(vary && { requests: [{ setupRequest: vary }] }),
  });
  run.on('response', () => (ended = performance.now()));
  const result = await run;
  if (result['2xx'] !== amount)
    throw new Error(`${url} failed: ${JSON.stringify([result.errors, result.statusCodeStats])}`);
  return (amount * 1000) / (ended - began);
}

/** Warms a server up, and gives a way to load it for about two seconds. `prepare` makes that many requests. */
export async function contender(url, tpp, prepare) {
  const send = async (amount) => rate(url, tpp, { amount, ...(await prepare(amount)) });
  const sized = (speed) => Math.max(200, Math.round(2 * speed));
  let amount = 500;
  for (let warmUp = 0; warmUp < 5; warmUp += 1) amount = sized(await send(amount));
  return () => send(amount);
}

/** The ready TPP as a client of the bare provider. */
export async function bareClient({ origin }, { protocol: { bank, credentials } }, method) {
  const protocol = await Tpp.connect(
    { ...bank, discoveryUrl: `${origin}/.well-known/openid-configuration` },
    credentials,
  );
  protocol.registration = {
    client_id: method,
    token_endpoint_auth_method: method,
    redirect_uris: credentials.redirectUris,
  };
  return { protocol };
}

/** The mean time of some work, done `times` in a row. */
export async function timed(work, times = 1) {
  const began = performance.now();
  for (let time = 0; time < times; time += 1) await work();
  return (performance.now() - began) / times;
}

export const tokenRequest = (fields) => ({
  method: 'POST',
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
  body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'accounts', ...fields }).toString(),
});

export const accountsUrl = ({ protocol }) => `${protocol.bank.apiBaseUrl}/open-banking/v3.1/aisp/accounts`;
export const bearing = (token) => ({ headers: { authorization: `Bearer ${token}`, accept: 'application/json' } });
