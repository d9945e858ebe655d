import { PAN } from '@sandbank/standard';
import { monthStart } from '../clock/calendar';
import type { Household } from '../life/household';
import {
  account,
  beneficiary,
  cardNumber,
  COUNCIL,
  customer,
  directDebit,
  ENERGY,
  lived,
  MOBILE,
  offer,
  ownNumber,
  party,
  scheduled,
  standingOrder,
} from './parts';

export function personal(now: number): Household {
  const owner = customer(
    'personal',
    "Siân O'Connor",
    'A funded current account, joint savings and a credit card',
    'Flat 4, 18 Quay Street',
    '101',
  );
  const current = account(owner, {
    id: 'personal-current',
    nickname: 'Everyday account',
    product: { name: 'Everyday Plus', monthlyFee: 300, debitRate: 34, foreignFeeRate: 2.75 },
    identifications: ownNumber('10000001'),
    card: cardNumber('120'),
    openingBalance: 620_000,
  });
  const savings = account(owner, {
    id: 'personal-savings',
    type: 'savings',
    nickname: 'Rainy day saver',
    holderName: "Siân O'Connor & Émile D'Arcy",
    others: [{ name: "Émile D'Arcy", email: 'emile@sandbank.example', address: owner.address }],
    product: { name: 'Easy Access Saver', creditRate: 3.2 },
    identifications: ownNumber('10000002'),
    openingBalance: 480_000,
  });
  const card = account(owner, {
    id: 'personal-card',
    type: 'credit-card',
    nickname: 'Credit card',
    product: { name: 'Classic Credit Card', foreignFeeRate: 2.99 },
    identifications: [{ schemeName: PAN, identification: cardNumber('341') }],
    card: cardNumber('341'),
    openingBalance: -38_450,
    creditLimit: 400_000,
  });
  const landlord = party('Maple & Finch Lettings', '30000002');
  const employer = party('Harbourlight Analytics Ltd', '30000001');
  return {
    customer: owner,
    accounts: [
      lived(
        now,
        current,
        [
          { type: 'salary', day: 25, amount: 342_750, payer: employer, reference: 'SALARY' },
          { type: 'level', day: 22, balance: 350_000, other: savings.id, reference: 'SPARE CHANGE' },
          { type: 'subscription', day: 11 },
          { type: 'spending', chance: 1, merchants: 'fares' },
          { type: 'spending', chance: 0.4, merchants: 'coffee' },
          { type: 'spending', chance: 0.4, merchants: 'groceries' },
          { type: 'spending', chance: 0.12, merchants: 'shopping' },
          { type: 'spending', chance: 1, merchants: 'abroad', season: ['08-08', '08-16'] },
          { type: 'cash', chance: 0.05 },
        ],
        [
          standingOrder(1, 105_000, landlord, 'RENT FLAT 4'),
          standingOrder(2, 15_000, savings, 'RAINY DAY'),
          standingOrder('IntrvlWkDay:02:05', 2400, party('Zoë Marchetti', '30000010'), 'PIANO LESSONS'),
          directDebit(3, 14_200, COUNCIL, 'CTAX 7700412'),
          directDebit(8, 9600, ENERGY, 'NLE 55120934', { spread: 2400 }),
          directDebit(15, 2200, MOBILE, 'LM 0091772'),
          directDebit('IntrvlMnthDay:03:12', 9150, party('Wexcombe Water', '20000004'), 'WW 310558'),
          directDebit(6, 3400, party('Ironbark Gym', '20000005'), 'GYM 20417', { finalDay: monthStart(now, -9) }),
          directDebit(20, 0, card, 'CARD REPAYMENT', { clearsBalance: true }),
          scheduled(21, 18_500, party('Hollin Road Garage', '30000011'), 'MOT AND SERVICE'),
          scheduled(330, 64_000, party('Tŷ Gwyn Cottages', '30000012'), 'BOOKING 5521'),
          beneficiary(landlord, 'RENT FLAT 4', true),
          beneficiary(party("Aoife O'Connor", '30000013'), 'FROM SIAN'),
          offer({ type: 'LimitIncrease', description: 'An arranged overdraft of up to £1,000', amount: 100_000 }),
        ],
      ),
      lived(now, savings, [], [offer({ type: 'PromotionalRate', description: '4.1% fixed for a year', rate: 4.1 }, 3)]),
      lived(
        now,
        card,
        [
          { type: 'spending', chance: 0.2, merchants: 'outings' },
          { type: 'spending', chance: 0.12, merchants: 'shopping' },
        ],
        [
          offer(
            { type: 'BalanceTransfer', description: 'No interest on transfers for a year', rate: 0, amount: 200_000 },
            6,
          ),
        ],
      ),
    ],
  };
}
