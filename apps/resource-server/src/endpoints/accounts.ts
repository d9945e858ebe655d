import type { ParsedUrlQuery } from 'node:querystring';
import { AccountAccess } from '@sandbank/bank';
import type { Permission } from '@sandbank/standard';
import { endpoint, type Endpoint, type View } from '../endpoint';
import { presentAccounts, presentBalances } from '../presenters/accounts';
import { presentTransactions } from '../presenters/transactions';
import { readPeriod, readPosition } from '../query';

interface Reading<Result> {
  /** Under /aisp: the path for one account and, where the standard has one, the bulk path. */
  paths: `/${string}`[];
  permission: Permission;
  read: (access: AccountAccess, params: Partial<Record<string, string>>, query: ParsedUrlQuery) => Promise<Result>;
  present: (result: Result, view: View) => object;
}

function reading<Result>({ paths, permission, read, present }: Reading<Result>): Endpoint[] {
  return paths.map((path) =>
    endpoint({
      route: `GET /aisp${path}`,
      grant: 'authorization_code',
      api: 'accounts',
      permission,
      handle: ({ bank, consent, params, query }) => read(new AccountAccess(bank, consent), params, query),
      present,
    }),
  );
}

export const ACCOUNT_ENDPOINTS: Endpoint[] = [
  reading({
    paths: ['/accounts/:accountId', '/accounts'],
    permission: 'ReadAccountsBasic',
    read: (access, { accountId }) => access.accounts(accountId),
    present: presentAccounts,
  }),
  reading({
    paths: ['/accounts/:accountId/balances', '/balances'],
    permission: 'ReadBalances',
    read: (access, { accountId }) => access.balances(accountId),
    present: presentBalances,
  }),
  reading({
    paths: ['/accounts/:accountId/transactions', '/transactions'],
    permission: 'ReadTransactionsBasic',
    read: (access, { accountId }, query) =>
      access.transactions(accountId, readPeriod(query, 'BookingDateTime'), readPosition(query)),
    present: presentTransactions,
  }),
].flat();
