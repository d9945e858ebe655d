import { badRequest, forbidden, permits, quote, type Permission } from '@sandbank/standard';
import type { Bank } from '../bank';
import type { Account } from '../customers/customer';
import type { EntryFilter } from '../ledger/entry';
import type { Balances } from '../ledger/ledger';
import type { EntryPage, PagePosition } from '../ledger/pages';
import type { ConsentOf } from './consent';

type Period = Pick<EntryFilter, 'from' | 'to'>;

function tighter(pick: (...bounds: number[]) => number, first?: number, second?: number): number | undefined {
  return first === undefined || second === undefined ? (first ?? second) : pick(first, second);
}

/** The bank as one account consent shows it: the chosen accounts, inside the consent's window. */
export class AccountAccess {
  constructor(
    private readonly bank: Bank,
    private readonly consent: ConsentOf<'accounts'>,
  ) {}

  allows(permission: Permission): boolean {
    return permits(this.consent.terms.permissions, permission);
  }

  /** The account that the path names or, on a bulk endpoint, all that the customer chose. */
  async accounts(accountId?: string): Promise<Account[]> {
    const { username = '', accountIds, id } = this.consent;
    const chosen = (await this.bank.customers.accountsOf(username)).filter((account) =>
      accountIds.includes(account.id),
    );
    if (accountId === undefined) return chosen;
    const named = chosen.filter((account) => account.id === accountId);
    if (named.length > 0) return named;
    if (await this.bank.customers.findAccount(accountId)) {
      throw forbidden(
        `The customer did not choose account ${accountId} for consent ${id}: GET /accounts lists those that they did`,
      );
    }
    throw badRequest('Resource.NotFound', `There is no account ${quote(accountId)}`, 'AccountId');
  }

  async balances(accountId?: string): Promise<(Balances & { account: Account; at: number })[]> {
    const at = await this.bank.clock.now();
    const accounts = await this.accounts(accountId);
    return Promise.all(
      accounts.map(async (account) => ({ account, at, ...(await this.bank.ledger.balances(account)) })),
    );
  }

  async transactions(
    accountId: string | undefined,
    period: Period,
    position: PagePosition,
  ): Promise<EntryPage & { accounts: Account[] }> {
    const accounts = await this.accounts(accountId);
    const { from, to } = this.consent.terms;
    const [credits, debits] = [this.allows('ReadTransactionsCredits'), this.allows('ReadTransactionsDebits')];
    const filter: EntryFilter = {
      from: tighter(Math.max, period.from, from?.at),
      to: tighter(Math.min, period.to, to?.at),
      only: credits && debits ? undefined : credits ? 'credits' : 'debits',
    };
    const ids = accounts.map(({ id }) => id);
    return { accounts, ...(await this.bank.ledger.page(ids, filter, position, this.bank.profile.pageSize)) };
  }
}
