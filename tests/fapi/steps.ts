import { createHash, randomBytes } from 'node:crypto';
import { responseParameters } from '@sandbank/tpp';
import { createLocalJWKSet, jwtVerify } from 'jose';

export const ACCOUNTS = '/v3.1/aisp/accounts';
export const CALLBACK = 'https://tpp.example/callback';
export const SCA = 'urn:openbanking:psd2:sca';

export const inMinutes = (minutes) => Math.floor(Date.now() / 1000) + minutes * 60;
export const halfHash = (text) => createHash('sha256').update(text).digest().subarray(0, 16).toString('base64url');

export function pkce() {
  const verifier = randomBytes(32).toString('base64url');
  const code_challenge = createHash('sha256').update(verifier).digest('base64url');
  return { verifier, claims: { code_challenge, code_challenge_method: 'S256' } };
}

/** A URL with some parameters replaced, or left out where the value is undefined. */
export function withQuery(url, changes) {
  const changed = new URL(url);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) changed.searchParams.delete(name);
    else changed.searchParams.set(name, value);
  }
  return changed.href;
}

/** The two ways in which an authorization request is refused, to compare with `outcome`. */
export const redirected = (error, reason) => ({ sentTo: CALLBACK, error, reason: expect.stringMatching(reason) });
export const errorPage = (error, reason) => ({ status: 400, error, reason: expect.stringMatching(reason) });
export const SIGN_IN = { sentTo: 'the sign-in page' };

/** The steps of a flow, each with a consent of its own. */
export function stepsOn(bank) {
  const steps = {
    url: async (claims, tpp) => (await bank.consent({ tpp })).url(claims),

    /** What a browser meets first at an authorize URL. */
    async outcome(url, request) {
      const { status, headers, text, reason } = await bank.anonymous.send(await url, {
        headers: { accept: 'text/html' },
        ...request,
      });
      const { location } = headers;
      if (location === undefined) return { status, error: /"error-code">(\w+)/.exec(text)?.[1], reason };
      if (location.startsWith('/interaction/')) return SIGN_IN;
      const { error, code, response } = responseParameters(location);
      const signed = response && (await steps.verified(response));
      return { sentTo: location.replace(/[?#].*/, ''), error: error ?? signed?.error, code, reason };
    },

    approve: async (url) =>
      responseParameters((await bank.control.authorise(await url, { customer: 'personal' })).redirectUrl),

    grant: (fields, tpp = bank.tpp) => tpp.postForm(tpp.discovery.token_endpoint, fields),
    redeem: (code, fields, tpp) =>
      steps.grant({ grant_type: 'authorization_code', code, redirect_uri: CALLBACK, ...fields }, tpp),
    refresh: ({ refresh_token }, tpp) => steps.grant({ grant_type: 'refresh_token', refresh_token }, tpp),

    /** Asks for a client's own token with exactly these means of authentication. */
    authenticate: (connection, fields, headers) =>
      connection.send(bank.tpp.discovery.token_endpoint, {
        headers,
        body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'accounts', ...fields }),
      }),

    register: async (claims, tpp = bank.tpp) =>
      tpp.connection.send(tpp.discovery.registration_endpoint, {
        headers: { 'content-type': 'application/jwt' },
        body: await tpp.registrationRequest(claims),
      }),

    async push(claims, fields) {
      const { tpp } = bank;
      const request = await tpp.requestObject((await bank.consent()).id, 'accounts', claims);
      const reply = await tpp.postForm(tpp.discovery.pushed_authorization_request_endpoint, fields ?? { request });
      const query = { client_id: tpp.registration.client_id, request_uri: reply.body.request_uri };
      return { reply, url: withQuery(tpp.discovery.authorization_endpoint, query) };
    },

    bankKeys: async () => (await bank.anonymous.send(bank.tpp.discovery.jwks_uri)).body.keys,

    /** The claims of a JWT that the bank signed for its first client. */
    async verified(jwt) {
      const checks = { issuer: bank.info.issuer, audience: bank.tpp.registration.client_id, algorithms: ['PS256'] };
      const keys = createLocalJWKSet({ keys: await steps.bankKeys() });
      return (await jwtVerify(jwt, keys, { ...checks, requiredClaims: ['exp'] })).payload;
    },
  };
  return steps;
}
