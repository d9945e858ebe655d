import { EXPIRED_KEPT } from '@sandbank/bank';
import { openStore } from '@sandbank/store';
import { useBank } from '../support/bank';
import { kitClient } from '../support/kit';

const bank = useBank();
let store;
beforeAll(async () => (store = await openStore(bank.database.location)));
afterEach(() => bank.control.reset());

const count = async (table, where = {}) => (await store.table(table).where(where).count({ rows: '*' }))[0].rows;

function insertExpired(kind, number) {
  const rows = Array.from({ length: number }, (_, index) => ({
    digest: `old ${index}`,
    kind,
    payload: '{}',
    clock_offset: 0,
    expires_at: Date.now() - 120_000 - index * 1000,
  }));
  return store.insertMany('oauth_artifacts', Object.keys(rows[0]), rows);
}

test('old expired tokens go, the latest still say that they expired, and live ones stay', async () => {
  const { get, tokens } = await bank.access();
  await insertExpired('AccessToken', EXPIRED_KEPT + 4500);
  await bank.control.advanceClock('PT2H');
  expect(await count('oauth_artifacts', { kind: 'AccessToken' })).toBeLessThanOrEqual(EXPIRED_KEPT);
  expect(await count('oauth_artifacts', { kind: 'AccessToken' })).toBeGreaterThan(EXPIRED_KEPT - 10);
  expect((await get('/accounts')).reason).toMatch(/token expired/);
  expect((await bank.tpp.redeem({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token })).status).toBe(
    200,
  );
});

test('a jti is forgotten by real time only, and an idempotency key after its day', async () => {
  const tpp = await kitClient(bank, { token_endpoint_auth_method: 'private_key_jwt' });
  const body = new URLSearchParams({
    grant_type: 'client_credentials',
    ...(await tpp.protocol.clientAuthentication()),
  });
  const send = () => tpp.protocol.connection.send(tpp.protocol.discovery.token_endpoint, { body });
  expect((await send()).status).toBe(200);
  await tpp.pay();
  await insertExpired('ClientAssertion', 5);

  await bank.control.advanceClock('PT23H');
  expect([await count('idempotency_keys'), await count('oauth_artifacts', { digest: 'old 0' })]).toEqual([2, 0]);
  await bank.control.advanceClock('PT2H');
  expect(await count('idempotency_keys')).toBe(0);
  expect(await send()).toBeOAuthError(401, 'invalid_client', /used before/);
  await store.close();
});
