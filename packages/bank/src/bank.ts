import type { Store } from '@sandbank/store';
import { Clock } from './clock/clock';
import { Consents } from './consents/consents';
import { FundsChecks } from './consents/funds-checks';
import { Customers } from './customers/customers';
import { Ledger } from './ledger/ledger';
import { Artifacts } from './oauth/artifacts';
import { Clients } from './oauth/clients';
import type { Profile } from './profile/schema';

/** The bank's own model, the same whichever version of the standard asks. */
export class Bank {
  readonly clock: Clock;
  readonly customers: Customers;
  readonly ledger: Ledger;
  readonly consents: Consents;
  readonly fundsChecks: FundsChecks;
  readonly artifacts: Artifacts;
  readonly clients: Clients;

  constructor(
    readonly store: Store,
    readonly profile: Profile,
  ) {
    this.clock = new Clock(store);
    this.customers = new Customers(store);
    this.ledger = new Ledger(store);
    this.consents = new Consents(store, this.clock, this.customers, profile);
    this.fundsChecks = new FundsChecks(store, this.clock, this.customers, this.ledger);
    this.artifacts = new Artifacts(store, this.clock);
    this.clients = new Clients(store, this.artifacts);
  }

  /** Opens the built-in customers' accounts, the first time that a database is used. */
  async seed(): Promise<void> {
    await this.store.exclusively('seed', async () => {
      const now = await this.clock.now();
      const first = await this.store.table('bank_state').whereNull('seeded_at').update({ seeded_at: now });
      if (first === 0) return;
      const { seedCustomers } = await import('./seed/seed');
      await seedCustomers(this.customers, this.ledger, now);
    });
  }
}
