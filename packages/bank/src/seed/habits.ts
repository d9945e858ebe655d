import { DAY, isMonthlyDueDay, isWorkingDay, MINUTE, monthStart } from '../clock/calendar';
import type { Account } from '../customers/customer';
import type { Counterparty, EntryDetails, EntryKind } from '../ledger/entry';
import { MERCHANTS, type MerchantGroup } from './merchants';
import type { Random } from './random';

/** The other side of a payment: someone elsewhere, or another account of the same household. */
export type Other = Counterparty | { accountId: string };

/** Something that keeps happening on an account. Amounts are minor units, and negative when money leaves. */
export type Habit =
  | { type: 'monthly'; kind: EntryKind; day: number; amount: number; spread?: number; other: Other; reference: string }
  /** Moves whatever brings the balance to `balance`. */
  | { type: 'level'; day: number; balance: number; other: Other; reference: string }
  /** A direct debit that clears a card's balance as it stood at the end of the month before. */
  | { type: 'repayment'; day: number; other: { accountId: string }; reference: string }
  | { type: 'spending'; chance: number; merchants: MerchantGroup }
  | { type: 'sales'; chance: number; min: number; max: number; payers: [Counterparty, ...Counterparty[]] }
  /** Yearly percentages, applied monthly. */
  | { type: 'interest'; inCredit: number; overdrawn: number };

export interface Move extends Omit<EntryDetails, 'counterparty' | 'description'> {
  at: number;
  amount: number;
  description?: string;
  other?: Other;
}

/** What a habit can see as a day begins. */
export interface Situation {
  day: number;
  account: Account;
  random: Random;
  balanceOf(accountId: string): number;
  balanceAtMonthStart(accountId: string): number;
}

/** A card is declined this close to the limit, which leaves room for the bills. */
const HEADROOM = 10_000;

// All times fall between 02:00 and 22:00 UTC, so the date is the same in London.
const overnight = (day: number): number => day + 120 * MINUTE;
const daytime = (day: number, random: Random): number => day + random.between(7 * 3600, 22 * 3600) * 1000;

export function movesOf(habit: Habit, situation: Situation): Move[] {
  const { day, account, random } = situation;
  const balance = situation.balanceOf(account.id);
  if ('day' in habit && !isMonthlyDueDay(day, habit.day)) return [];
  if ('chance' in habit && !random.chance(habit.chance)) return [];

  switch (habit.type) {
    case 'monthly': {
      const { kind, other, reference, spread = 0 } = habit;
      return [{ at: overnight(day), kind, other, reference, amount: habit.amount + random.between(-spread, spread) }];
    }
    case 'level': {
      const amount = Math.trunc((habit.balance - balance) / 1000) * 1000;
      return [{ at: daytime(day, random), kind: 'transfer', other: habit.other, reference: habit.reference, amount }];
    }
    case 'repayment': {
      const amount = Math.min(0, situation.balanceAtMonthStart(habit.other.accountId));
      return [{ at: overnight(day), kind: 'direct-debit', other: habit.other, reference: habit.reference, amount }];
    }
    case 'spending': {
      const { name, categoryCode, min, max } = random.pick(MERCHANTS[habit.merchants]);
      const amount = -random.between(min, max);
      if (balance + amount + account.creditLimit < HEADROOM) return [];
      return [{ at: daytime(day, random), kind: 'card', amount, description: name, merchant: { name, categoryCode } }];
    }
    case 'sales': {
      if (!isWorkingDay(day)) return [];
      const [amount, reference] = [random.between(habit.min, habit.max), `INV-${day / DAY}`];
      return [{ at: daytime(day, random), kind: 'transfer', other: random.pick(habit.payers), reference, amount }];
    }
    case 'interest': {
      if (day !== monthStart(day)) return [];
      const amount = Math.round((balance * (balance < 0 ? habit.overdrawn : habit.inCredit)) / 1200);
      return [
        { at: overnight(day), kind: 'interest', amount, description: amount < 0 ? 'Overdraft interest' : 'Interest' },
      ];
    }
  }
}
