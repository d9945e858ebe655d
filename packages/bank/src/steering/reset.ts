import type { Bank } from '../bank';

/** Whatever hangs on these goes with them. */
const CLEARED = ['consents', 'customers', 'jobs', 'idempotency_keys', 'subscriptions', 'faults', 'auto_approvals'];
const OBAPI = ['obapi_preauths', 'obapi_counters', 'obapi_settings'];
const CLIENTS_OWN = ['ClientCredentials', 'ClientAssertion', 'RegistrationRequest'];

/** Puts the bank back as it first started. Clients keep their registrations and their own tokens. */
export function reset(bank: Bank, loadOwnCustomers: () => Promise<void>): Promise<void> {
  const { store } = bank;
  return bank.ledger.locked(async () => {
    for (const table of [...CLEARED, ...OBAPI]) await store.table(table).delete();
    await store.table('oauth_artifacts').whereNotIn('kind', CLIENTS_OWN).delete();
    await store.table('oauth_artifacts').whereNot('clock_offset', 0).update({ clock_offset: 0 });
    await store.table('bank_state').update({ clock_offset: 0, seeded_at: null, customers_digest: null });
    await bank.populate();
    await loadOwnCustomers();
  });
}
