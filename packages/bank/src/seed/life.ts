import { DAY, dayOf, monthStart } from '../clock/calendar';
import type { Account } from '../customers/customer';
import type { Counterparty, Posting } from '../ledger/entry';
import { movesOf, type Habit, type Move } from './habits';
import { idFor, randomFor } from './random';

/** How long a card purchase stays pending. */
const CLEARING = 2 * DAY;

export interface LivedAccount {
  account: Account;
  habits: Habit[];
}

export interface AccountPosting {
  accountId: string;
  posting: Posting;
}

const asCounterparty = ({ holderName, identifications }: Account): Counterparty => ({
  name: holderName,
  ...identifications[0],
});

/** One posting, or two when the money stays inside the household. */
function postingsOf(move: Move, account: Account, accounts: readonly Account[], id: string): AccountPosting[] {
  const { at, other, description, ...details } = move;
  const base = { ...details, status: 'booked', bookedAt: at } as const;
  if (other === undefined || 'name' in other) {
    const posting = { ...base, id, counterparty: other, description: description ?? other?.name ?? '' };
    return [{ accountId: account.id, posting }];
  }
  const twin = accounts.find((candidate) => candidate.id === other.accountId);
  if (twin === undefined) throw new Error(`${account.id} pays ${other.accountId}, which is not in its household`);
  const side = (own: Account, far: Account, amount: number): AccountPosting => ({
    accountId: own.id,
    posting: {
      ...base,
      id: idFor(id, own.id),
      amount,
      counterparty: asCounterparty(far),
      description: `${amount < 0 ? 'To' : 'From'} ${far.nickname}`,
    },
  });
  return [side(account, twin, move.amount), side(twin, account, -move.amount)];
}

/**
 * Lives out a household's habits from one day until now, in order of time. Each day's chances depend only on the seed,
 * the account and the date. Card purchases that will book within the clearing time come last, as pending.
 */
export function* live(
  household: readonly LivedAccount[],
  seed: string,
  from: number,
  now: number,
): Generator<AccountPosting> {
  const accounts = household.map(({ account }) => account);
  const balances = new Map(accounts.map(({ id, openingBalance }) => [id, openingBalance]));
  let atMonthStart = new Map(balances);
  const balanceOf = (id: string): number => balances.get(id) ?? 0;
  const balanceAtMonthStart = (id: string): number => atMonthStart.get(id) ?? 0;

  for (let day = dayOf(from); day <= now + CLEARING; day += DAY) {
    if (day === monthStart(day)) atMonthStart = new Map(balances);
    const today: AccountPosting[] = [];
    for (const { account, habits } of household) {
      const situation = { day, account, random: randomFor(seed, account.id, day), balanceOf, balanceAtMonthStart };
      for (const habit of habits) {
        for (const move of movesOf(habit, situation).filter(({ amount }) => amount !== 0)) {
          for (const made of postingsOf(move, account, accounts, idFor(seed, account.id, day, today.length))) {
            balances.set(made.accountId, balanceOf(made.accountId) + made.posting.amount);
            today.push(made);
          }
        }
      }
    }
    for (const { accountId, posting } of today.sort((a, b) => a.posting.bookedAt - b.posting.bookedAt)) {
      if (posting.bookedAt <= now) yield { accountId, posting };
      else if (posting.kind === 'card' && posting.bookedAt - CLEARING <= now) {
        yield { accountId, posting: { ...posting, status: 'pending', bookedAt: posting.bookedAt - CLEARING } };
      }
    }
  }
}
