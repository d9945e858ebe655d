import type { Identification } from '../customers/customer';

export type EntryKind =
  'card' | 'refund' | 'cash' | 'direct-debit' | 'standing-order' | 'transfer' | 'salary' | 'fee' | 'interest';

export interface Counterparty extends Partial<Identification> {
  name: string;
}

export interface EntryDetails {
  kind: EntryKind;
  description: string;
  reference?: string;
  merchant?: { name: string; categoryCode: string };
  counterparty?: Counterparty;
}

/** A movement of money on one account. */
export interface Posting extends EntryDetails {
  id: string;
  status: 'booked' | 'pending';
  /** In whole seconds, as the API shows it, so that a filter on a shown time is exact. */
  bookedAt: number;
  /** Negative for a debit. The standard counts zero as a credit. */
  amount: number;
}

export interface Entry extends Posting {
  accountId: string;
  /** Orders entries that share a time. */
  sequence: number;
  /** The booked balance after this entry. A pending entry has none. */
  balance?: number;
}

export interface EntryFilter {
  /** Both bounds are inclusive. */
  from?: number;
  to?: number;
  /** Without it, both directions. */
  only?: 'credits' | 'debits';
}
