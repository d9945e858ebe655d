import type { Store } from '@sandbank/store';
import type { Account, Customer } from './customer';

interface CustomerRow {
  username: string;
  position: number;
  details: string;
}

interface AccountRow {
  id: string;
  details: string;
}

const toCustomer = ({ details }: { details: string }): Customer => JSON.parse(details) as Customer;
const toAccount = ({ details }: { details: string }): Account => JSON.parse(details) as Account;

export class Customers {
  constructor(private readonly store: Store) {}

  async list(): Promise<Customer[]> {
    return (await this.store.table<CustomerRow>('customers').orderBy('position')).map(toCustomer);
  }

  async find(username: string): Promise<Customer | undefined> {
    const row = await this.store.table<CustomerRow>('customers').where({ username }).first();
    return row && toCustomer(row);
  }

  /** `login` is the username or the email address. */
  async signIn(login: string, password: string): Promise<Customer | undefined> {
    const wanted = login.trim().toLowerCase();
    const customer =
      (await this.find(wanted)) ?? (await this.list()).find(({ email }) => email.toLowerCase() === wanted);
    return customer?.password === password ? customer : undefined;
  }

  /** In the order in which the customer sees them. */
  async accountsOf(username: string): Promise<Account[]> {
    const rows = await this.store
      .table<AccountRow>('accounts')
      .join('account_holders', 'account_id', 'id')
      .where('username', username)
      .orderBy('position')
      .select<AccountRow[]>('id', 'details');
    return rows.map(toAccount);
  }

  async findAccount(id: string): Promise<Account | undefined> {
    const row = await this.store.table<AccountRow>('accounts').where({ id }).first();
    return row && toAccount(row);
  }

  async add(customer: Customer, accounts: readonly Account[]): Promise<void> {
    const { username } = customer;
    const last = await this.store.table<CustomerRow>('customers').orderBy('position', 'desc').first('position');
    const position = (last?.position ?? 0) + 1;
    await this.store.table<CustomerRow>('customers').insert({ username, position, details: JSON.stringify(customer) });
    for (const [index, account] of accounts.entries()) {
      await this.store.table<AccountRow>('accounts').insert({ id: account.id, details: JSON.stringify(account) });
      await this.store.table('account_holders').insert({ username, account_id: account.id, position: index });
    }
  }
}
