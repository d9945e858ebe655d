import {
  formatDateTime,
  type ApiScope,
  type ConsentState,
  type FundsConsentRequest,
  type Permission,
  type StatedTime,
  type Version,
} from '@sandbank/standard';

/** What the TPP asked for. It never changes. */
export interface TermsByKind {
  accounts: { permissions: Permission[]; expires?: StatedTime; from?: StatedTime; to?: StatedTime };
  funds: { debtorAccount: FundsConsentRequest['Data']['DebtorAccount']; expires?: StatedTime };
}

export type ConsentKind = keyof TermsByKind;

export interface ConsentOf<Kind extends ConsentKind> extends ConsentState {
  id: string;
  kind: Kind;
  version: Version;
  clientId: string;
  terms: TermsByKind[Kind];
  createdAt: number;
  deletedAt?: number;
  /** Who authorised it, and the accounts that they chose. */
  username?: string;
  accountIds: string[];
  /** The latest authorisation. Tokens from an earlier one no longer work. */
  grantId?: string;
}

export type Consent = { [Kind in ConsentKind]: ConsentOf<Kind> }[ConsentKind];

const SCOPES: Record<ConsentKind, ApiScope> = { accounts: 'accounts', funds: 'fundsconfirmations' };

export function scopeOf(kind: ConsentKind): ApiScope {
  return SCOPES[kind];
}

function whyEnded({ id, deletedAt, expiredAt, status }: Consent): string | undefined {
  if (deletedAt !== undefined) return `Consent ${id} was deleted at ${formatDateTime(deletedAt)}: create a new one`;
  if (status === 'rejected') return `Consent ${id} is Rejected, which is final: create a new one`;
  if (expiredAt !== undefined) return `Consent ${id} expired at ${formatDateTime(expiredAt)}: create a new one`;
  return undefined;
}

/** Why the customer cannot be asked to authorise or re-authenticate the consent, if they cannot. */
export function whyNotAuthorisable(consent: Consent): string | undefined {
  const final = consent.kind === 'funds' && consent.revokedAt !== undefined;
  return whyEnded(consent) ?? (final ? `Consent ${consent.id} was revoked at the bank: create a new one` : undefined);
}

/** Why a token from this grant no longer opens the consent, if it does not. */
export function whyNotUsable(consent: Consent, grantId: string | undefined): string | undefined {
  const ended = whyNotAuthorisable(consent);
  if (ended !== undefined) return ended;
  if (consent.revokedAt !== undefined) {
    return `The customer withdrew access under consent ${consent.id} at the bank: ask them to re-authenticate it`;
  }
  if (consent.grantId !== grantId) {
    return `Consent ${consent.id} was re-authenticated after this token was issued: use the newer tokens`;
  }
  return undefined;
}

export function wrongVersion({ id, version }: { id: string; version: Version }, asked: Version): string {
  return `Consent ${id} was created in ${version}, and cannot be used in ${asked}`;
}
