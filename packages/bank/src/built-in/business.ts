import type { Account } from '../customers/customer';
import type { Household, HouseholdAccount } from '../life/household';
import {
  account,
  beneficiary,
  cardNumber,
  customer,
  directDebit,
  ENERGY,
  lived,
  ownNumber,
  party,
  standingOrder,
} from './parts';

export function business(now: number): Household {
  const owner = customer(
    'business',
    'Anaïs Brontë',
    'A firm with GBP, EUR and USD accounts; one needs two signatories',
    'Unit 12, Dunmere Trading Estate',
    '103',
  );
  const held = (
    id: string,
    nickname: string,
    number: string,
    openingBalance: number,
    more?: Partial<Account>,
  ): Account =>
    account(owner, {
      id: `business-${id}`,
      category: 'business',
      holderName: 'Brontë & Daughters Joinery Ltd',
      product: { name: 'Business Currency Account' },
      identifications: ownNumber(number),
      nickname,
      openingBalance,
      ...more,
    });
  const foreign = (
    currency: string,
    nickname: string,
    number: string,
    payer: string,
    supplier: string,
  ): HouseholdAccount =>
    lived(now, held(currency.toLowerCase(), nickname, number, 1_200_000, { currency }), [
      { type: 'sales', chance: 0.15, min: 60_000, max: 340_000, payers: [{ name: payer }] },
      { type: 'level', day: 18, balance: 1_000_000, other: { name: supplier }, reference: 'MATERIALS' },
    ]);
  const trading = held('current', 'Trading account', '10000021', 3_000_000, {
    product: { name: 'Business Current Account', monthlyFee: 850, debitRate: 11.5 },
    card: cardNumber('210'),
    creditLimit: 500_000,
  });
  const reserve = held('reserve', 'Reserve account', '10000024', 9_000_000, {
    product: { name: 'Business Reserve', creditRate: 1.5 },
    others: [{ name: 'Maëlle Brontë', email: 'maelle@sandbank.example' }],
    signatories: 2,
  });
  return {
    customer: owner,
    accounts: [
      lived(
        now,
        trading,
        [
          {
            type: 'sales',
            chance: 0.5,
            min: 45_000,
            max: 390_000,
            payers: [party('Wexcombe Homes Ltd', '30000006'), party("St Aldric's School", '30000007')],
          },
          { type: 'level', day: 22, balance: 4_000_000, other: reserve.id, reference: 'RESERVE' },
          { type: 'spending', chance: 0.5, merchants: 'trade' },
          { type: 'free-month', month: 3, day: 14 },
        ],
        [
          standingOrder(1, 240_000, party('Dunmere Trading Estate', '30000008'), 'UNIT 12'),
          standingOrder(26, 1_150_000, party('Tallyman Payroll Bureau', '30000009'), 'PAYROLL'),
          directDebit(8, 41_000, ENERGY, 'NLE 88031207', { spread: 9000 }),
          beneficiary(party('Dunmere Timber Supplies', '30000014'), 'ACCOUNT B117', true),
        ],
      ),
      foreign('EUR', 'Euro account', '10000022', 'Ébénisterie Varenne SARL', 'Holzwerk Münzbach GmbH'),
      foreign('USD', 'Dollar account', '10000023', 'Alder Creek Interiors LLC', 'Pinecrest Hardwoods Inc'),
      lived(now, reserve),
    ],
  };
}
