import { responseParameters } from '@sandbank/tpp';
import { useBank } from '../support/bank';
import { CALLBACK, errorPage, halfHash, inMinutes, pkce, redirected, SIGN_IN, stepsOn, withQuery } from './steps';

const bank = useBank();
const { url, outcome, approve, redeem, push, verified } = stepsOn(bank);

describe('the request object', () => {
  test('Part 2, 5.2.2-1: a request without one is refused', async () => {
    const plain = withQuery(await url(), { request: undefined, nonce: 'n', state: 's' });
    expect(await outcome(plain)).toEqual(redirected('invalid_request', /Request Object must be used/));
  });

  test('Part 2, 5.2.2-1: a pushed request without one is refused', async () => {
    const fields = { response_type: 'code id_token', scope: 'openid accounts', redirect_uri: CALLBACK, nonce: 'n' };
    const { reply } = await push({}, { ...fields, ...pkce().claims });
    expect(reply).toBeOAuthError(400, 'invalid_request', /Request Object must be used/);
  });

  test("Part 2, 5.2.2-1: one with another request's signature is refused", async () => {
    const [own, other] = [await url(), await url()].map((text) => new URL(text).searchParams.get('request').split('.'));
    const spliced = withQuery(await url(), { request: [own[0], own[1], other[2]].join('.') });
    expect(await outcome(spliced)).toEqual(redirected('invalid_request_object', /signature verification failed/));
  });

  test("Part 2, 5.2.2-1: one signed with another TPP's key is refused", async () => {
    const impostor = await bank.tppWith(await bank.control.enrol(), bank.tpp.registration);
    const forged = impostor.authorizeUrl((await bank.consent()).id, 'accounts');
    expect(await outcome(forged)).toEqual(redirected('invalid_request_object', /active signing key/));
  });

  test('Part 2, 5.2.2-1: by reference it comes only from PAR, and the bank fetches none', async () => {
    expect(bank.tpp.discovery.request_uri_parameter_supported).toBe(false);
    const referring = withQuery(await url(), { request: undefined, request_uri: `${bank.info.issuer}/request.jwt` });
    expect(await outcome(referring)).toEqual(redirected('request_uri_not_supported', /request_uri/));
  });

  test('Part 2, 5.2.2-10: its values beat those beside it', async () => {
    const outside = {
      state: 'out',
      nonce: 'out',
      scope: 'openid payments',
      redirect_uri: 'https://elsewhere.example/',
    };
    const { state, code, id_token } = await approve(withQuery(await url({ state: 'in', nonce: 'in' }), outside));
    expect([state, await verified(id_token)]).toMatchObject(['in', { nonce: 'in', s_hash: halfHash('in') }]);
    expect((await redeem(code)).body.scope).toBe('openid accounts');
  });

  test('Part 2, 5.2.2-10: a state that is only beside it is ignored', async () => {
    const response = await approve(withQuery(await url({ state: undefined }), { state: 'out' }));
    expect(Object.keys(response).sort()).toEqual(['code', 'id_token']);
    expect(await verified(response.id_token)).not.toHaveProperty('s_hash');
  });

  test.each([
    ['nonce', 'out', /missing required parameter 'nonce'/],
    ['scope', 'openid accounts', /openid scope/],
  ])('Part 2, 5.2.2-10: a %s that is only beside it counts as missing', async (name, value, reason) => {
    const request = withQuery(await url({ [name]: undefined }), { [name]: value });
    expect(await outcome(request)).toEqual(redirected('invalid_request', reason));
  });

  test.each([
    ['5.2.2-13: without exp', () => ({ exp: undefined }), /'exp'/],
    ['5.2.2-13: past its exp', () => ({ nbf: inMinutes(-10), exp: inMinutes(-5) }), /expired/],
    ['5.2.2-13: with exp 61 minutes after nbf', (now) => ({ nbf: now, exp: now + 3660 }), /too far from/],
    ['5.2.2-15: without aud', () => ({ aud: undefined }), /aud must hold the issuer/],
    ['5.2.2-15: for the token endpoint', () => ({ aud: bank.info.tokenUrl }), /aud must hold the issuer/],
    ['5.2.2-15: for a list without the issuer', () => ({ aud: ['https://bank.example'] }), /aud must hold the issuer/],
    ['5.2.2-17: without nbf', () => ({ nbf: undefined }), /'nbf'/],
    ['5.2.2-17: with nbf 61 minutes ago', () => ({ nbf: inMinutes(-61) }), /too far from/],
    ['5.2.2-17: before its nbf', () => ({ nbf: inMinutes(10), exp: inMinutes(15) }), /not active yet/],
  ])('Part 2, %s, it is refused', async (_name, claims, reason) => {
    expect(await outcome(url(claims(inMinutes(0))))).toEqual(redirected('invalid_request_object', reason));
  });

  test.each([
    ['5.2.2-13: with exp 60 minutes after nbf', (now) => ({ nbf: now, exp: now + 3600 })],
    ['5.2.2-15: for a list with the issuer', () => ({ aud: ['https://bank.example', bank.info.issuer] })],
    ['5.2.2-17: with nbf 50 minutes ago', () => ({ nbf: inMinutes(-50) })],
  ])('Part 2, %s, it is accepted', async (_name, claims) => {
    expect(await outcome(url(claims(inMinutes(0))))).toEqual(SIGN_IN);
  });
});

describe('the response type', () => {
  test.each(['token', 'id_token', 'id_token token', 'code token', 'code id_token token', 'none'])(
    'Part 2, 5.2.2-2: "%s" is refused',
    async (response_type) => {
      const request = url({ response_type, response_mode: 'jwt' });
      expect(await outcome(request)).toEqual(redirected('unsupported_response_type', /response_type/));
    },
  );

  test.each([
    ['code', undefined],
    ['code', 'fragment'],
    ['code', 'form_post'],
    ['code id_token', 'query'],
  ])('Part 2, 5.2.2-2: "%s" with response_mode %s is refused', async (response_type, response_mode) => {
    const request = await url({ response_type, response_mode });
    const { redirectUrl, formPost, reason } = await bank.control.authorise(request, { customer: 'personal' });
    expect(formPost ?? responseParameters(redirectUrl)).toMatchObject({ error: 'invalid_request' });
    expect(reason).toMatch(/response_mode/);
  });
});

describe('the redirect URI', () => {
  test('Part 1, 5.2.2-8: one that the client did not register gets an error page, though its SSA lists it', async () => {
    const tpp = await bank.secondClient({ redirect_uris: [CALLBACK] });
    const request = url({ redirect_uri: bank.tpp.credentials.redirectUris[1] }, tpp);
    expect(await outcome(request)).toEqual(errorPage('invalid_redirect_uri', /did not match/));
  });

  test('Part 1, 5.2.2-9: a request without one gets an error page, even if the client has only one', async () => {
    const tpp = await bank.secondClient({ redirect_uris: [CALLBACK] });
    const request = withQuery(await url({ redirect_uri: undefined }, tpp), { redirect_uri: undefined });
    expect(await outcome(request)).toEqual(errorPage('invalid_request', /'redirect_uri'/));
  });

  test('Part 1, 5.2.2-9 and Part 2, 5.2.2-10: one that is only beside the request object is not used', async () => {
    expect(await outcome(url({ redirect_uri: undefined }))).toEqual(errorPage('invalid_request', /'redirect_uri'/));
  });

  test.each([
    `${CALLBACK}/`,
    `${CALLBACK}?more=1`,
    `${CALLBACK}#more`,
    'https://tpp.example/Callback',
    'https://TPP.example/callback',
    'https://tpp.example:443/callback',
    'https://tpp.example/other/../callback',
    'http://tpp.example/callback',
    'http://localhost:3001/callback',
  ])('Part 1, 5.2.2-10: %s is no exact match, and gets an error page', async (redirect_uri) => {
    expect(await outcome(url({ redirect_uri }))).toEqual(errorPage('invalid_redirect_uri', /did not match/));
  });

  test('Part 1, 5.2.2-10: one that was registered with a query keeps it', async () => {
    const tpp = await bank.registeredTpp({ redirectUris: [`${CALLBACK}?a=1&b=2`] });
    const { redirectUrl } = await (await bank.consent({ tpp })).decide();
    expect(redirectUrl.split('#')[0]).toBe(`${CALLBACK}?a=1&b=2`);
    expect((await tpp.exchange(redirectUrl)).scope).toBe('openid accounts');
  });
});

describe("OpenID Connect's request", () => {
  test('Part 1, 5.2.2.1-1: it may be a POST, and may have parameters that the bank does not know', async () => {
    const { origin, pathname, searchParams } = new URL(await url({ display: 'page', ui_locales: 'cy', unknown: 'x' }));
    expect(await outcome(origin + pathname, { body: searchParams })).toEqual(SIGN_IN);
  });

  test('Part 1, 5.2.2.1-2: an unknown client gets an error page', async () => {
    const request = withQuery(await url(), { client_id: 'nobody' });
    expect(await outcome(request)).toEqual(errorPage('invalid_client', /No client has the id/));
  });

  test("Part 1, 5.2.2.1-2: it needs a consent, and the client's own", async () => {
    expect(await outcome(url({ claims: undefined }))).toEqual(redirected('invalid_request', /must give the ConsentId/));
    const { id } = await bank.consent({ tpp: await bank.secondClient() });
    expect(await outcome(bank.tpp.authorizeUrl(id, 'accounts'))).toEqual(
      redirected('invalid_request', /another client/),
    );
  });

  test('Part 1, 5.2.2.1-2: a sub that it asks for must be the one that the ID token would have', async () => {
    const consent = await bank.consent();
    const id_token = { openbanking_intent_id: { value: consent.id }, sub: { value: 'another' } };
    expect(await outcome(consent.url({ claims: { id_token } }))).toEqual(redirected('invalid_request', /sub.value/));
  });

  test.each([
    ['code id_token', undefined],
    ['code', 'jwt'],
  ])('Part 1, 5.2.2.2-1: with openid and "%s" it needs a nonce', async (response_type, response_mode) => {
    const request = url({ response_type, response_mode, nonce: undefined });
    expect(await outcome(request)).toEqual(redirected('invalid_request', /'nonce'/));
  });

  test('Part 1, 5.2.2.3-1: without openid it needs a state, and even then cannot name a consent', async () => {
    const plain = { response_type: 'code', response_mode: 'jwt', scope: 'accounts', nonce: undefined };
    expect(await outcome(url({ ...plain, state: undefined }))).toEqual(redirected('invalid_request', /'state'/));
    expect(await outcome(url(plain))).toEqual(redirected('invalid_request', /openid scope/));
  });
});

describe('PKCE and pushed requests', () => {
  const plain = { code_challenge: 'c'.repeat(43), code_challenge_method: 'plain' };

  test('Part 1, 5.2.2-7, as Part 2 relaxes it: outside PAR, PKCE is optional but only ever S256', async () => {
    expect(bank.tpp.discovery.code_challenge_methods_supported).toEqual(['S256']);
    expect(await outcome(url())).toEqual(SIGN_IN);
    expect(await outcome(url(plain))).toEqual(redirected('invalid_request', /code_challenge_method/));
    const { code } = await approve(url(pkce().claims));
    expect(await redeem(code)).toBeOAuthError(400, 'invalid_grant', /code_verifier/);
  });

  test('Part 2, 5.2.2-18: a pushed request needs a challenge made with S256', async () => {
    expect((await push({})).reply).toBeOAuthError(400, 'invalid_request', /PKCE/);
    expect((await push(plain)).reply).toBeOAuthError(400, 'invalid_request', /code_challenge_method/);
  });

  test("Part 2, 5.2.2-18: a pushed request's code needs the right verifier", async () => {
    const { claims, verifier } = pkce();
    const code = async () => (await approve((await push(claims)).url)).code;
    expect(await redeem(await code())).toBeOAuthError(400, 'invalid_grant', /code_verifier/);
    const wrong = await redeem(await code(), { code_verifier: pkce().verifier });
    expect(wrong).toBeOAuthError(400, 'invalid_grant', /code_verifier/);
    expect((await redeem(await code(), { code_verifier: verifier })).status).toBe(200);
  });

  test.each([
    ['5.2.2-13', { exp: inMinutes(120) }, /too far from/],
    ['5.2.2-15', { aud: 'https://bank.example' }, /aud must hold the issuer/],
    ['5.2.2-17', { nbf: undefined }, /'nbf'/],
  ])('Part 2, %s holds for a pushed request too', async (_clause, claims, reason) => {
    expect((await push({ ...pkce().claims, ...claims })).reply).toBeOAuthError(400, 'invalid_request_object', reason);
  });

  test('Part 2, 5.2.2-11: a request_uri works once, and only for the client that pushed it', async () => {
    const { url: pushed } = await push(pkce().claims);
    const foreign = withQuery(pushed, { client_id: (await bank.secondClient()).registration.client_id });
    expect(await outcome(foreign)).toEqual(errorPage('invalid_request_object', /client_id/));
    await approve(pushed);
    expect(await outcome(pushed)).toEqual(errorPage('invalid_request_uri', /already used/));
  });
});
