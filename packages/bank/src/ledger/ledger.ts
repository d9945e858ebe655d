import type { Store } from '@sandbank/store';
import type { Account } from '../customers/customer';
import type { EntryFilter, Posting } from './entry';
import { readPage, type EntryPage, type PagePosition } from './pages';
import { entriesOf, lastBooked, type EntryRow } from './rows';

// SQLite allows at most 500 rows in the compound statement that knex writes.
const BATCH = 200;

export interface Balances {
  booked: number;
  /** What can be spent: the booked balance, less pending debits, plus the overdraft or card limit. */
  available: number;
}

/** Every balance and transaction that the bank shows comes from these entries. */
export class Ledger {
  constructor(private readonly store: Store) {}

  /** Appends to an account, all or nothing. Booked entries must come in order of time. */
  post(account: Account, postings: Iterable<Posting> | AsyncIterable<Posting>): Promise<void> {
    return this.store.exclusively(`ledger ${account.id}`, async () => {
      const last = await lastBooked(this.store, account.id);
      const totals = {
        balance: last?.balance ?? account.openingBalance,
        credits: last?.credits ?? 0,
        debits: last?.debits ?? 0,
      };
      let latest = last?.booked_at ?? -Infinity;
      const rows: Partial<EntryRow>[] = [];
      const flush = async (): Promise<void> => {
        if (rows.length > 0) await this.store.table<EntryRow>('entries').insert(rows.splice(0));
      };

      for await (const { id, status, bookedAt, amount, ...details } of postings) {
        if (status === 'booked') {
          if (bookedAt < latest) throw new Error(`Entry ${id} is older than the last one booked on ${account.id}`);
          latest = bookedAt;
          totals.balance += amount;
          totals[amount < 0 ? 'debits' : 'credits'] += 1;
        }
        rows.push({
          id,
          account_id: account.id,
          status,
          booked_at: bookedAt,
          amount,
          details: JSON.stringify(details),
          ...(status === 'booked' ? totals : { balance: null, credits: null, debits: null }),
        });
        if (rows.length === BATCH) await flush();
      }
      await flush();
    });
  }

  async balances(account: Account): Promise<Balances> {
    const booked = (await lastBooked(this.store, account.id))?.balance ?? account.openingBalance;
    const held = await entriesOf(this.store, account.id, 'pending').where('amount', '<', 0).pluck('amount');
    return { booked, available: held.reduce((sum, amount) => sum + amount, booked + account.creditLimit) };
  }

  page(accountIds: readonly string[], filter: EntryFilter, position: PagePosition, size: number): Promise<EntryPage> {
    return readPage(this.store, accountIds, filter, position, size);
  }
}
