import { IBAN, PAN, SORT_CODE, ukIban, withCheckDigit } from '@sandbank/standard';
import { BANK_CODE, type Account, type Customer, type Identification } from '../customers/customer';
import type { Counterparty } from '../ledger/entry';
import type { Habit, Other } from './habits';
import type { LivedAccount } from './life';

// Every person and business here is invented. Amounts are minor units.

export interface Household {
  customer: Customer;
  accounts: LivedAccount[];
}

const BRANCH = '999901';

function customer(username: string, name: string, description: string): Customer {
  return { username, name, description, email: `${username}@sandbank.example`, password: 'sandbank' };
}

function numbered(accountNumber: string): Identification[] {
  return [
    { schemeName: SORT_CODE, identification: BRANCH + accountNumber },
    { schemeName: IBAN, identification: ukIban(BANK_CODE, BRANCH + accountNumber) },
  ];
}

type Essentials = Pick<Account, 'id' | 'nickname' | 'holderName' | 'identifications' | 'openingBalance'>;

function account(details: Essentials & Partial<Account>, habits: Habit[]): LivedAccount {
  const defaults = { currency: 'GBP', category: 'personal', type: 'current', creditLimit: 0, signatories: 1 } as const;
  return { account: { ...defaults, openedAt: Date.UTC(2019, 2, 14), ...details }, habits };
}

const party = (name: string, accountNumber: string): Counterparty => ({
  name,
  schemeName: SORT_CODE,
  identification: `999977${accountNumber}`,
});

const monthly =
  (kind: 'salary' | 'direct-debit' | 'standing-order' | 'fee') =>
  (day: number, amount: number, other: Other, reference: string, spread = 0): Habit => ({
    type: 'monthly',
    kind,
    day,
    amount,
    other,
    reference,
    spread,
  });
const salary = monthly('salary');
const directDebit = monthly('direct-debit');
const standingOrder = monthly('standing-order');
const fee = monthly('fee');

const BANK = { name: 'Account fee' };
const COUNCIL = party('Dunmere Borough Council', '20000001');
const ENERGY = party('Northlight Energy', '20000002');
const MOBILE = party('Larkspur Mobile', '20000003');

function personal(): Household {
  const holderName = "Siân O'Connor";
  const savings = { accountId: 'personal-savings' };
  return {
    customer: customer('personal', holderName, 'A funded current account, savings and a credit card'),
    accounts: [
      account(
        {
          id: 'personal-current',
          nickname: 'Everyday account',
          holderName,
          identifications: numbered('10000001'),
          openingBalance: 620_000,
        },
        [
          salary(25, 342_750, party('Harbourlight Analytics Ltd', '30000001'), 'SALARY'),
          standingOrder(1, -105_000, party('Maple & Finch Lettings', '30000002'), 'RENT FLAT 4'),
          standingOrder(2, -15_000, savings, 'RAINY DAY'),
          directDebit(3, -14_200, COUNCIL, 'CTAX 7700412'),
          directDebit(8, -9600, ENERGY, 'NLE 55120934', 2400),
          directDebit(15, -2200, MOBILE, 'LM 0091772'),
          { type: 'repayment', day: 20, other: { accountId: 'personal-card' }, reference: 'CARD REPAYMENT' },
          { type: 'level', day: 22, balance: 350_000, other: savings, reference: 'SPARE CHANGE' },
          { type: 'spending', chance: 1, merchants: 'fares' },
          { type: 'spending', chance: 0.4, merchants: 'coffee' },
          { type: 'spending', chance: 0.4, merchants: 'groceries' },
        ],
      ),
      account(
        {
          id: savings.accountId,
          type: 'savings',
          nickname: 'Rainy day saver',
          holderName,
          identifications: numbered('10000002'),
          openingBalance: 480_000,
        },
        [{ type: 'interest', inCredit: 3.2, overdrawn: 0 }],
      ),
      account(
        {
          id: 'personal-card',
          type: 'credit-card',
          nickname: 'Credit card',
          holderName,
          identifications: [{ schemeName: PAN, identification: withCheckDigit('400000999901341') }],
          openingBalance: -38_450,
          creditLimit: 400_000,
        },
        [
          { type: 'spending', chance: 0.2, merchants: 'outings' },
          { type: 'spending', chance: 0.2, merchants: 'shopping' },
        ],
      ),
    ],
  };
}

function overdrawn(): Household {
  const holderName = 'Tomás Whitlock';
  return {
    customer: customer('overdrawn', holderName, 'One current account, always in its overdraft'),
    accounts: [
      account(
        {
          id: 'overdrawn-current',
          nickname: 'Current account',
          holderName,
          identifications: numbered('10000011'),
          openingBalance: -90_000,
          creditLimit: 200_000,
        },
        [
          // Pay and rent fall on one day, so the balance stays below zero and inside the limit.
          salary(1, 138_000, party('Dunmere Cold Storage', '30000003'), 'WAGES'),
          standingOrder(1, -82_500, party('Quayside Rooms', '30000004'), 'RENT ROOM 2'),
          directDebit(2, -11_800, COUNCIL, 'CTAX 7700958'),
          directDebit(2, -1800, MOBILE, 'LM 0044310'),
          { type: 'level', day: 20, balance: -100_000, other: party('Inês Whitlock', '30000005'), reference: 'FAMILY' },
          { type: 'interest', inCredit: 0, overdrawn: 34 },
          { type: 'spending', chance: 0.5, merchants: 'fares' },
          { type: 'spending', chance: 0.45, merchants: 'groceries' },
        ],
      ),
    ],
  };
}

function business(): Household {
  const firm = { category: 'business', holderName: 'Brontë & Daughters Joinery Ltd' } as const;
  const reserve = { accountId: 'business-reserve' };
  const foreign = (currency: string, nickname: string, number: string, payer: string, supplier: string): LivedAccount =>
    account(
      {
        ...firm,
        id: `business-${currency.toLowerCase()}`,
        currency,
        nickname,
        identifications: numbered(number),
        openingBalance: 1_200_000,
      },
      [
        { type: 'sales', chance: 0.15, min: 60_000, max: 340_000, payers: [{ name: payer }] },
        { type: 'level', day: 18, balance: 1_000_000, other: { name: supplier }, reference: 'MATERIALS' },
      ],
    );
  return {
    customer: customer('business', firm.holderName, 'GBP, EUR and USD accounts; one needs two signatories'),
    accounts: [
      account(
        {
          ...firm,
          id: 'business-current',
          nickname: 'Trading account',
          identifications: numbered('10000021'),
          openingBalance: 3_000_000,
          creditLimit: 500_000,
        },
        [
          {
            type: 'sales',
            chance: 0.5,
            min: 45_000,
            max: 390_000,
            payers: [party('Wexcombe Homes Ltd', '30000006'), party("St Aldric's School", '30000007')],
          },
          standingOrder(1, -240_000, party('Dunmere Trading Estate', '30000008'), 'UNIT 12'),
          standingOrder(26, -1_150_000, party('Tallyman Payroll Bureau', '30000009'), 'PAYROLL'),
          directDebit(8, -41_000, ENERGY, 'NLE 88031207', 9000),
          fee(5, -850, BANK, 'MONTHLY FEE'),
          { type: 'level', day: 22, balance: 4_000_000, other: reserve, reference: 'RESERVE' },
          { type: 'spending', chance: 0.5, merchants: 'trade' },
        ],
      ),
      foreign('EUR', 'Euro account', '10000022', 'Ébénisterie Varenne SARL', 'Holzwerk Münzbach GmbH'),
      foreign('USD', 'Dollar account', '10000023', 'Alder Creek Interiors LLC', 'Pinecrest Hardwoods Inc'),
      account(
        {
          ...firm,
          id: reserve.accountId,
          nickname: 'Reserve account',
          identifications: numbered('10000024'),
          openingBalance: 9_000_000,
          signatories: 2,
        },
        [{ type: 'interest', inCredit: 1.5, overdrawn: 0 }],
      ),
    ],
  };
}

function empty(): Household {
  const holderName = 'Noor Ashdown';
  const details = {
    id: 'empty-current',
    nickname: 'Current account',
    holderName,
    identifications: numbered('10000031'),
  };
  return {
    customer: customer('empty', holderName, 'An account with no money and no history'),
    accounts: [account({ ...details, openingBalance: 0 }, [])],
  };
}

export const HOUSEHOLDS: readonly Household[] = [personal(), overdrawn(), business(), empty()];
