import type { Store } from '@sandbank/store';
import type { Knex } from 'knex';
import type { Entry, EntryDetails } from './entry';

export interface EntryRow {
  sequence: number;
  id: string;
  account_id: string;
  status: Entry['status'];
  booked_at: number;
  amount: number;
  balance: number | null;
  credits: number | null;
  debits: number | null;
  details: string;
}

export type EntryQuery = Knex.QueryBuilder<EntryRow, EntryRow[]>;

/** Each such query is one range of the table's index. */
export function entriesOf(store: Store, accountId: string, status: Entry['status']): EntryQuery {
  return store.table<EntryRow>('entries').where({ account_id: accountId, status });
}

export function inOrder(query: EntryQuery, order: 'asc' | 'desc'): EntryQuery {
  return query.orderBy('booked_at', order).orderBy('sequence', order);
}

/** The newest booked entry, or the newest at or before a time. It carries the account's running totals. */
export async function lastBooked(store: Store, accountId: string, until?: number): Promise<EntryRow | undefined> {
  const query = entriesOf(store, accountId, 'booked');
  return inOrder(until === undefined ? query : query.where('booked_at', '<=', until), 'desc').first();
}

export function toEntry(row: EntryRow): Entry {
  return {
    ...(JSON.parse(row.details) as EntryDetails),
    id: row.id,
    accountId: row.account_id,
    sequence: row.sequence,
    status: row.status,
    bookedAt: row.booked_at,
    amount: row.amount,
    balance: row.balance ?? undefined,
  };
}
