import { monthStart } from '../clock/calendar';
import type { Customers } from '../customers/customers';
import type { Ledger } from '../ledger/ledger';
import { HOUSEHOLDS } from './households';
import { live } from './life';

const MONTHS_OF_HISTORY = 24;

export async function seedCustomers(customers: Customers, ledger: Ledger, now: number): Promise<void> {
  for (const { customer, accounts } of HOUSEHOLDS) {
    await customers.add(
      customer,
      accounts.map(({ account }) => account),
    );
    const history = [...live(accounts, 'sandbank', monthStart(now, -MONTHS_OF_HISTORY), now)];
    for (const { account } of accounts) {
      await ledger.post(
        account,
        history.filter(({ accountId }) => accountId === account.id).map(({ posting }) => posting),
      );
    }
  }
}
