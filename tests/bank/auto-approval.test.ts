import { expectSuccess, responseParameters } from '@sandbank/tpp';
import { decodeJwt } from 'jose';
import { kitClient, refusalOf } from '../support/kit';
import { useQuietBank } from '../support/payments';

const bank = useQuietBank();
let tpp;
beforeEach(async () => (tpp = await kitClient(bank)));
afterEach(() => bank.control.stopAutoApproval());

/** One GET, from a client that keeps no cookies. */
const visit = async (url) => (await bank.anonymous.send(url)).headers.location;
const start = async (client, spec) => visit(await client.authorizeUrl(await client.consent(spec)));

async function accountsAt(location) {
  const { access_token } = await tpp.protocol.exchange(location);
  return expectSuccess(await tpp.protocol.call('/v3.1/aisp/accounts', access_token)).Data.Account.map(
    ({ AccountId }) => AccountId,
  );
}

test("one client's authorize URL leads straight back with a code, and another's leads to the pages", async () => {
  await bank.control.autoApprove({ clientId: tpp.clientId, customer: 'personal', accountIds: ['euros'] });
  expect(await accountsAt(await start(tpp))).toEqual(['euros']);
  expect(await start(await kitClient(bank))).toContain('/interaction/');
  await bank.control.stopAutoApproval(tpp.clientId);
  expect(await start(tpp)).toContain('/interaction/');
});

test("a client's own rule comes before the whole bank's", async () => {
  await bank.control.autoApprove({ customer: 'business' });
  expect(await accountsAt(await start(tpp))).toEqual(['firm']);
  await bank.control.autoApprove({ clientId: tpp.clientId, decision: 'reject' });
  expect(responseParameters(await start(tpp))).toMatchObject({ error: 'access_denied' });
  expect(await bank.control.consents({ clientId: tpp.clientId })).toMatchObject([
    { state: 'rejected' },
    { state: 'authorised' },
  ]);
});

test('without a customer, a payment is approved by whoever holds its account', async () => {
  await bank.control.autoApprove();
  await tpp.protocol.exchange(await start(tpp, { type: 'domestic', account: 'friend' }));
  expect(await bank.control.consents({ clientId: tpp.clientId })).toMatchObject([
    { customer: 'overdrawn', accountIds: ['friend'] },
  ]);
});

test('it serves a pushed request with a JARM response', async () => {
  await bank.control.autoApprove();
  const { protocol } = tpp;
  const request = await protocol.requestObject((await tpp.consent()).id, 'accounts', {
    ...{ response_type: 'code', response_mode: 'jwt', state: 'kept' },
    ...{ code_challenge: 'c'.repeat(43), code_challenge_method: 'S256' },
  });
  const { request_uri } = expectSuccess(
    await protocol.postForm(protocol.discovery.pushed_authorization_request_endpoint, { request }),
  );
  const url = `${protocol.discovery.authorization_endpoint}?${new URLSearchParams({ client_id: tpp.clientId, request_uri })}`;
  expect(decodeJwt(responseParameters(await visit(url)).response)).toMatchObject({
    state: 'kept',
    code: expect.any(String),
  });
});

test('it turns no check off', async () => {
  await bank.control.autoApprove();
  const { id } = await tpp.consent();
  const other = await kitClient(bank);
  for (const url of [
    await tpp.protocol.authorizeUrl(id, 'accounts', { nonce: undefined }),
    await other.protocol.authorizeUrl(id, 'accounts'),
  ]) {
    expect(Object.keys(responseParameters(await visit(url)))).toContain('error');
  }
  expect(await bank.control.call(`/consents/${id}`)).toMatchObject({ state: 'awaiting' });
});

test('a rule must name a client and a customer that exist', async () => {
  expect(await refusalOf(bank.control.autoApprove({ clientId: 'x' }))).toBe('400 There is no client "x"');
  expect(await refusalOf(bank.control.autoApprove({ customer: 'x' }))).toMatch(/^400 There is no customer "x"/);
});
