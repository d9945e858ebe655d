import { setImmediate } from 'node:timers/promises';
import type { Bank } from './bank';

/** The latest expired tokens stay, so that a TPP is told that one has expired, not that it is unknown. */
export const EXPIRED_KEPT = 10_000;
/** Beyond the tolerance that the authorization server allows, and any difference between two processes' clocks. */
const GRACE = 60_000;
const BATCH = 2000;

// A jti is remembered by real time. Everything else ages with the bank's clock, from the offset at which it was saved.
const CLAIMS = "('ClientAssertion', 'RegistrationRequest')";
const AGED = `kind not in ${CLAIMS} and expires_at + clock_offset`;

/** In batches, so that requests get their turn. */
async function deleteWhere(
  { store }: Bank,
  table: string,
  key: string,
  condition: string,
  time: number,
): Promise<void> {
  const sql = `delete from ${table} where (${key}) in (select ${key} from ${table} where ${condition} limit ${BATCH})`;
  while ((await store.execute(sql, [time])).changes === BATCH) await setImmediate();
}

/** Removes what has expired and can no longer matter. Any number of processes may do so at once. */
export async function sweep(bank: Bank): Promise<void> {
  const now = await bank.clock.now();
  await deleteWhere(bank, 'idempotency_keys', 'client_id, route, key', 'expires_at < ?', now - GRACE);
  await deleteWhere(
    bank,
    'oauth_artifacts',
    'digest, kind',
    `kind in ${CLAIMS} and expires_at < ?`,
    Date.now() - GRACE,
  );
  const { rows } = await bank.store.execute<{ at: number }>(
    `select expires_at + clock_offset as at from oauth_artifacts where ${AGED} < ? order by at desc limit 1 offset ${EXPIRED_KEPT}`,
    [now - GRACE],
  );
  if (rows[0]) await deleteWhere(bank, 'oauth_artifacts', 'digest, kind', `${AGED} <= ?`, rows[0].at);
}
