import type { Fault } from '../errors';
import type { AccountConsentRequest, FundsConfirmationRequest, FundsConsentRequest } from '../schemas/requests';
import type { TUnsafe } from '@sinclair/typebox';

export type Version = 'v3.1' | 'v4.0';
export type AccountCategory = 'personal' | 'business';
export type AccountType = 'current' | 'savings' | 'credit-card';

/** What has happened to a consent. Each version tells the story with its own statuses. */
export interface ConsentState {
  kind: 'accounts' | 'funds';
  status: 'awaiting' | 'authorised' | 'rejected';
  statusAt: number;
  /** When the customer withdrew access at the bank. */
  revokedAt?: number;
  /** Set once the consent's end has passed. */
  expiredAt?: number;
}

/** A direct debit or standing order, as far as the versions write it differently. */
export interface Mandate {
  status: 'active' | 'cancelled' | 'ended';
  frequency: string;
  reference?: string;
  firstAt: number;
  finalAt?: number;
  /** Whether the amount changes from one payment to the next. */
  varies: boolean;
}

export interface Requests {
  accountConsent: AccountConsentRequest;
  fundsConsent: FundsConsentRequest;
  fundsConfirmation: FundsConfirmationRequest;
}

/** All that differs between two versions of the standard. */
export interface Wire {
  version: Version;
  requests: { [Name in keyof Requests]: Pick<TUnsafe<Requests[Name]>, 'static'> & TUnsafe<unknown> };
  errorBody(status: number, faults: readonly Fault[], id: string): object | undefined;
  consentStatus(state: ConsentState): object;
  accountKind(category: AccountCategory, type: AccountType): object;
  /** What an account's detail says of its statements. */
  statementDelivery: object;
  directDebit(mandate: Mandate): object;
  standingOrder(mandate: Mandate): object;
  addressTypes: Record<AccountCategory, string>;
  balanceTypes: Record<'booked' | 'available', string>;
  entryStatuses: Record<'booked' | 'pending', string>;
}
