import { randomUUID } from 'node:crypto';
import { badRequest, forbidden, isNewer, quote, Refusal, type Version } from '@sandbank/standard';
import type { Store } from '@sandbank/store';
import type { Clock } from '../clock/clock';
import type { Account } from '../customers/customer';
import type { Customers } from '../customers/customers';
import type { Profile } from '../profile/schema';
import {
  whyNotAuthorisable,
  wrongVersion,
  type Consent,
  type ConsentKind,
  type ConsentOf,
  type TermsByKind,
} from './consent';

const ID_PREFIXES: Record<ConsentKind, string> = { accounts: 'aac', funds: 'fcc' };

interface ConsentRow {
  id: string;
  kind: ConsentKind;
  version: Version;
  client_id: string;
  terms: string;
  status: Consent['status'];
  created_at: number;
  status_at: number;
  decide_by: number | null;
  revoked_at: number | null;
  deleted_at: number | null;
  username: string | null;
  account_ids: string;
  grant_id: string | null;
}

/** The states that time alone brings about are worked out on reading, so they need no background job. */
function toConsent(row: ConsentRow, now: number): Consent {
  const terms = JSON.parse(row.terms) as Consent['terms'];
  const abandonedAt =
    row.status === 'awaiting' && row.decide_by !== null && row.decide_by <= now ? row.decide_by : null;
  return {
    id: row.id,
    kind: row.kind,
    version: row.version,
    clientId: row.client_id,
    terms,
    createdAt: row.created_at,
    status: abandonedAt === null ? row.status : 'rejected',
    statusAt: abandonedAt ?? row.status_at,
    expiredAt: terms.expires && terms.expires.at <= now ? terms.expires.at : undefined,
    revokedAt: row.revoked_at ?? undefined,
    deletedAt: row.deleted_at ?? undefined,
    username: row.username ?? undefined,
    accountIds: JSON.parse(row.account_ids) as string[],
    grantId: row.grant_id ?? undefined,
  } as Consent;
}

/** The accounts that a customer may put under a consent, or why there are none. */
export interface Choice {
  accounts: Account[];
  obstacle?: 'another-customer' | 'no-account';
}

/** The TPP behind a request, and the version of the standard that it speaks. */
export interface Caller {
  clientId: string;
  version: Version;
}

export class Consents {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly customers: Customers,
    private readonly profile: Profile,
  ) {}

  async create<Kind extends ConsentKind>(
    kind: Kind,
    { clientId, version }: Caller,
    terms: TermsByKind[Kind],
  ): Promise<ConsentOf<Kind>> {
    const now = await this.clock.now();
    const row: ConsentRow = {
      id: `${ID_PREFIXES[kind]}-${randomUUID()}`,
      kind,
      version,
      client_id: clientId,
      terms: JSON.stringify(terms),
      status: 'awaiting',
      created_at: now,
      status_at: now,
      decide_by: null,
      revoked_at: null,
      deleted_at: null,
      username: null,
      account_ids: '[]',
      grant_id: null,
    };
    await this.store.table<ConsentRow>('consents').insert(row);
    return toConsent(row, now) as ConsentOf<Kind>;
  }

  async find(id: string): Promise<Consent | undefined> {
    const row = await this.store.table<ConsentRow>('consents').where({ id }).first();
    return row && toConsent(row, await this.clock.now());
  }

  /** The consent as its TPP may see it: an unknown id is a 400, and another client's a 403. */
  async owned<Kind extends ConsentKind>(
    kind: Kind,
    id: string,
    { clientId, version }: Caller,
  ): Promise<ConsentOf<Kind>> {
    const consent = await this.find(id);
    if (consent?.kind !== kind || consent.deletedAt !== undefined) {
      const problem = consent?.kind === kind ? 'was deleted' : `is not among this bank's ${kind} consents`;
      throw badRequest('Resource.NotFound', `Consent ${quote(id)} ${problem}`, 'ConsentId');
    }
    if (consent.clientId !== clientId)
      throw forbidden(`Consent ${id} was created by another client, not by ${clientId}`);
    if (isNewer(consent.version, version))
      throw badRequest('Resource.NotFound', wrongVersion(consent, version), 'ConsentId');
    return consent as ConsentOf<Kind>;
  }

  async delete(kind: ConsentKind, id: string, caller: Caller): Promise<void> {
    await this.owned(kind, id, caller);
    await this.#change(id, (_consent, now) => ({ deleted_at: now }));
  }

  /** The customer has arrived at the bank. If they never decide, the consent counts as rejected. */
  async beginAuthorisation(id: string): Promise<void> {
    const allowed = this.profile.lifetimes.customerDecision * 1000;
    await this.#change(id, ({ status }, now) => (status === 'awaiting' ? { decide_by: now + allowed } : undefined));
  }

  async choiceFor(consent: Consent, username: string): Promise<Choice> {
    if ((consent.username ?? username) !== username) return { accounts: [], obstacle: 'another-customer' };
    const accounts = (await this.customers.accountsOf(username)).filter((account) => fits(account, consent));
    return { accounts, obstacle: accounts.length === 0 ? 'no-account' : undefined };
  }

  /** Records the customer's approval, or their re-authentication. A 409 says that the consent allows neither. */
  async authorise(id: string, username: string, accountIds: readonly string[], grantId: string): Promise<void> {
    await this.#change(id, async (consent, now) => {
      const problem = whyNotAuthorisable(consent);
      if (problem !== undefined) throw new Refusal(409, problem);
      const offered = (await this.choiceFor(consent, username)).accounts.map((account) => account.id);
      const stray = accountIds.find((accountId) => !offered.includes(accountId));
      if (stray !== undefined) {
        const choice = offered.join(', ') || 'none';
        throw new Refusal(
          400,
          `${username} cannot choose account ${quote(stray)} for this consent (offered: ${choice})`,
        );
      }
      if (accountIds.length === 0) throw new Refusal(400, 'Choose at least one account');
      const unchanged = consent.status === 'authorised' && consent.revokedAt === undefined;
      return {
        status: 'authorised',
        status_at: unchanged ? consent.statusAt : now,
        revoked_at: null,
        username,
        account_ids: JSON.stringify(offered.filter((accountId) => accountIds.includes(accountId))),
        grant_id: grantId,
      };
    });
  }

  /** Turning down a re-authentication leaves the consent as it was. */
  async reject(id: string): Promise<void> {
    await this.#change(id, ({ status }, now) =>
      status === 'awaiting' ? { status: 'rejected', status_at: now } : undefined,
    );
  }

  /** The customer withdraws access at the bank. */
  async revoke(id: string): Promise<void> {
    await this.#change(id, ({ status, deletedAt, revokedAt }, now) => {
      if (deletedAt !== undefined) throw new Refusal(409, `Consent ${id} was deleted by its TPP`);
      if (status !== 'authorised')
        throw new Refusal(409, `Consent ${id} is ${status}: only an authorised one can be revoked`);
      return { revoked_at: revokedAt ?? now };
    });
  }

  /** Reads and writes under one lock, so that two changes to a consent never cross. */
  async #change(
    id: string,
    decide: (consent: Consent, now: number) => Partial<ConsentRow> | undefined | Promise<Partial<ConsentRow>>,
  ): Promise<void> {
    await this.store.exclusively(`consent ${id}`, async () => {
      const consent = await this.find(id);
      if (consent === undefined) throw new Refusal(404, `There is no consent ${quote(id)}`);
      const changes = await decide(consent, await this.clock.now());
      if (changes !== undefined) await this.store.table<ConsentRow>('consents').where({ id }).update(changes);
    });
  }
}

function fits(account: Account, consent: Consent): boolean {
  if (consent.kind === 'accounts') return true;
  const { SchemeName, Identification } = consent.terms.debtorAccount;
  return account.identifications.some((own) => own.schemeName === SchemeName && own.identification === Identification);
}
