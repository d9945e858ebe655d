import { responseParameters } from '@sandbank/tpp';
import { parse } from 'node-html-parser';
import { CookieJar } from 'tough-cookie';
import { useBank } from '../support/bank';
import { paymentConsent } from '../support/payments';
import { CALLBACK, halfHash, inMinutes, redirected, SCA, stepsOn } from './steps';

const bank = useBank();
const { url, outcome, approve, redeem, verified } = stepsOn(bank);

/** A browser that keeps its cookies. `at` is the bank's page that it shows, or the TPP's URL that it was sent to. */
function browser() {
  const jar = new CookieJar(undefined, { allowSpecialUseDomain: true, rejectPublicSuffixes: false });
  let page;
  async function open(target, body) {
    const headers = { accept: 'text/html', cookie: await jar.getCookieString(target) };
    const reply = await bank.anonymous.send(target, { headers, body });
    for (const cookie of reply.headers['set-cookie'] ?? []) await jar.setCookie(cookie, target);
    const { location } = reply.headers;
    if (location?.startsWith('/')) return open(bank.info.issuer + location);
    page = parse(reply.text);
    return { at: location ?? page.querySelector('[data-testid$=-page]').getAttribute('data-testid'), ...reply };
  }
  function submit(step, fields) {
    const form = page.querySelector('form');
    const hidden = form
      .querySelectorAll('input[type=hidden]')
      .map(({ attributes }) => [attributes.name, attributes.value]);
    const action = form.getAttribute('action').replace(/[^/]+$/, step);
    return open(bank.info.issuer + action, new URLSearchParams({ ...Object.fromEntries(hidden), ...fields }));
  }
  async function signIn(password) {
    const customer = (await bank.control.customers()).find(({ username }) => username === 'personal');
    return submit('sign-in', { username: 'personal', password: password ?? customer.password });
  }
  return { open, signIn, approve: () => submit('decision', { decision: 'approve', accountId: 'personal-current' }) };
}

describe('the customer', () => {
  test('Part 1, 5.2.2-11: must sign in before approving', async () => {
    const [consent, customer] = [await bank.consent(), browser()];
    await customer.open(await consent.url());
    expect(await customer.signIn('wrong')).toMatchObject({ at: 'sign-in-page', status: 400 });
    expect(await customer.approve()).toMatchObject({ at: 'sign-in-page', reason: 'Sign in before you approve' });
    expect(await consent.status()).toBe('AwaitingAuthorisation');
  });

  test('Part 1, 5.2.2-11: the level reached is in acr, and an essential level that cannot be reached is refused', async () => {
    const asking = async (values) => {
      const { id, url: urlWith } = await bank.consent();
      return urlWith({
        claims: { id_token: { openbanking_intent_id: { value: id }, acr: { essential: true, values } } },
      });
    };
    const { id_token } = await approve(asking(['urn:openbanking:psd2:ca', SCA]));
    expect((await verified(id_token)).acr).toBe(SCA);
    const refused = await outcome(asking(['urn:example:higher']));
    expect(refused).toEqual(redirected('unmet_authentication_requirements', /essential acr/));
  });

  test('Part 1, 5.2.2-12: must approve after signing in', async () => {
    const [consent, customer] = [await bank.consent(), browser()];
    await customer.open(await consent.url());
    expect((await customer.signIn()).at).toBe('review-page');
    expect(await consent.status()).toBe('AwaitingAuthorisation');
    expect(responseParameters((await customer.approve()).at)).toHaveProperty('code');
    expect(await consent.status()).toBe('Authorised');
  });

  test('Part 1, 5.2.2.1-3: signs in for each consent, so prompt=none fails even in the same browser', async () => {
    const customer = browser();
    await customer.open(await url());
    await customer.signIn();
    await customer.approve();
    expect((await customer.open(await url())).at).toBe('sign-in-page');
    expect(responseParameters((await customer.open(await url({ prompt: 'none' }))).at).error).toBe('login_required');
  });

  test('Part 1, 5.2.2.1-3: with max_age, the ID token says when they signed in', async () => {
    const before = inMinutes(0);
    const { auth_time, iat } = await verified((await approve(url({ max_age: 0, prompt: 'login' }))).id_token);
    expect(auth_time).toBeGreaterThanOrEqual(before);
    expect(auth_time).toBeLessThanOrEqual(iat);
  });
});

describe('the authorization response', () => {
  test('Part 1, 5.2.2.1-4: an approval goes to the redirect URI with a code and the state, in the fragment', async () => {
    const state = `a &=#+%/ state ${'s'.repeat(128)}`;
    const { redirectUrl } = await (await bank.consent()).decide({}, { state });
    expect(redirectUrl.split('#')[0]).toBe(CALLBACK);
    expect(responseParameters(redirectUrl)).toEqual({ state, code: expect.any(String), id_token: expect.any(String) });
  });

  test('Part 1, 5.2.2.1-4: a rejection goes there with access_denied and the state, and no code', async () => {
    const { redirectUrl } = await (await bank.consent()).decide({ decision: 'reject' }, { state: 'kept' });
    expect(redirectUrl.split('#')[0]).toBe(CALLBACK);
    expect(responseParameters(redirectUrl)).toEqual({
      error: 'access_denied',
      error_description: 'The customer rejected the consent',
      state: 'kept',
      iss: bank.info.issuer,
    });
  });

  test('Part 2, 5.2.2.1-2: its ID token is signed with a published key, and names the consent', async () => {
    const consent = await bank.consent();
    const { id_token } = await approve(consent.url({ nonce: 'a nonce' }));
    expect(await verified(id_token)).toMatchObject({ nonce: 'a nonce', openbanking_intent_id: consent.id, acr: SCA });
  });

  test('Part 2, 5.2.2.1-4: its ID token signs the code', async () => {
    const { code, id_token } = await approve(url());
    expect((await verified(id_token)).c_hash).toBe(halfHash(code));
  });

  test('Part 2, 5.2.2.1-5: its ID token signs the state', async () => {
    const { id_token } = await approve(url({ state: 'a state' }));
    expect((await verified(id_token)).s_hash).toBe(halfHash('a state'));
  });

  test('Part 2, 5.2.2.2-1: with response_mode=jwt, all of an approval is inside one signed JWT', async () => {
    const query = await approve(url({ response_type: 'code', response_mode: 'jwt', state: 'a state' }));
    expect(Object.keys(query)).toEqual(['response']);
    const { code, state, exp } = await verified(query.response);
    expect([state, (await redeem(code)).status]).toEqual(['a state', 200]);
    expect(exp).toBeLessThanOrEqual(inMinutes(10));
  });

  test('Part 2, 5.2.2.2-1: and so is a rejection', async () => {
    const claims = { response_type: 'code', response_mode: 'jwt', state: 'a state' };
    const { redirectUrl } = await (await bank.consent()).decide({ decision: 'reject' }, claims);
    const response = new URL(redirectUrl).searchParams.get('response');
    expect(await verified(response)).toMatchObject({ error: 'access_denied', state: 'a state' });
  });
});

test('Part 2, 8.8: authorising a payment moves no money; the order that bears its token does', async () => {
  const payment = await (await paymentConsent(bank)).authorise();
  expect(await bank.control.payments({ consentId: payment.id })).toEqual([]);
  const ownToken = { headers: { authorization: `Bearer ${await bank.tpp.clientToken('payments')}` } };
  expect(await payment.order({}, ownToken)).toBeRefusal(401);
  expect((await payment.order()).status).toBe(201);
  expect(await bank.control.payments({ consentId: payment.id })).toMatchObject([{ amount: '10.00' }]);
});
