import type { Bank } from '../bank';
import type { Household } from '../life/household';
import { business } from './business';
import {
  account,
  cardNumber,
  COUNCIL,
  customer,
  directDebit,
  historyStart,
  lived,
  MOBILE,
  ownNumber,
  party,
  standingOrder,
} from './parts';
import { personal } from './personal';

function overdrawn(now: number): Household {
  const owner = customer(
    'overdrawn',
    'Tomás Whitlock',
    'One current account, always in its overdraft',
    'Room 2, 7 Chandlers Row',
    '102',
  );
  const current = account(owner, {
    id: 'overdrawn-current',
    nickname: 'Current account',
    product: { name: 'Everyday', debitRate: 34 },
    identifications: ownNumber('10000011'),
    card: cardNumber('110'),
    openingBalance: -90_000,
    creditLimit: 200_000,
  });
  // Pay and rent fall on one day, so the balance stays below zero and inside the limit.
  const held = lived(
    now,
    current,
    [
      { type: 'salary', day: 1, amount: 138_000, payer: party('Dunmere Cold Storage', '30000003'), reference: 'WAGES' },
      { type: 'level', day: 20, balance: -100_000, other: party('Inês Whitlock', '30000005'), reference: 'FAMILY' },
      { type: 'spending', chance: 0.5, merchants: 'fares' },
      { type: 'spending', chance: 0.45, merchants: 'groceries' },
    ],
    [
      standingOrder(1, 82_500, party('Quayside Rooms', '30000004'), 'RENT ROOM 2'),
      directDebit(2, 11_800, COUNCIL, 'CTAX 7700958'),
      directDebit(2, 1800, MOBILE, 'LM 0044310'),
    ],
  );
  return { customer: owner, accounts: [held] };
}

function empty(now: number): Household {
  const owner = customer('empty', 'Noor Ashdown', 'An account with no money and no history', '31 Larch Close', '104');
  const current = account(owner, {
    id: 'empty-current',
    nickname: 'Current account',
    product: { name: 'Basic Account' },
    identifications: ownNumber('10000031'),
    openingBalance: 0,
  });
  return { customer: owner, accounts: [lived(now, current)] };
}

/** Opens the built-in customers' accounts two years ago. Catching up then lives those years. */
export async function openBuiltIn(bank: Bank, now: number): Promise<void> {
  for (const make of [personal, overdrawn, business, empty]) {
    await bank.open(make(now), 'built-in', historyStart(now) - 1);
  }
}
