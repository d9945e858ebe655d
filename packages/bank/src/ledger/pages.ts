import type { Store } from '@sandbank/store';
import type { Entry, EntryFilter } from './entry';
import { entriesOf, inOrder, lastBooked, toEntry, type EntryQuery, type EntryRow } from './rows';

type Key = [bookedAt: number, sequence: number];

/** A page is named by the entry next to it, not by a number, so new entries never shift it. */
export type PagePosition = 'first' | 'last' | { side: 'older' | 'newer'; than: Key };

export interface EntryPage {
  /** Newest first. */
  entries: Entry[];
  totalPages: number;
  previous?: PagePosition;
  next?: PagePosition;
}

const keyOf = (row: EntryRow): Key => [row.booked_at, row.sequence];

function matching(query: EntryQuery, { from, to, only }: EntryFilter): EntryQuery {
  if (from !== undefined) query.where('booked_at', '>=', from);
  if (to !== undefined) query.where('booked_at', '<=', to);
  if (only !== undefined) query.where('amount', only === 'credits' ? '>=' : '<', 0);
  return query;
}

/** Subtracts running totals, so the cost does not grow with the account's history. */
async function countEntries(store: Store, accountId: string, filter: EntryFilter): Promise<number> {
  const countUntil = async (until?: number): Promise<number> => {
    const row = await lastBooked(store, accountId, until);
    return (filter.only === 'debits' ? 0 : (row?.credits ?? 0)) + (filter.only === 'credits' ? 0 : (row?.debits ?? 0));
  };
  const booked = (await countUntil(filter.to)) - (filter.from === undefined ? 0 : await countUntil(filter.from - 1));
  const pending = await matching(entriesOf(store, accountId, 'pending'), filter).pluck('sequence');
  return Math.max(booked, 0) + pending.length;
}

export async function readPage(
  store: Store,
  accountIds: readonly string[],
  filter: EntryFilter,
  position: PagePosition,
  size: number,
): Promise<EntryPage> {
  /** Up to `limit` entries on one side of a key, nearest first. Without a key, from the far end of the list. */
  const walk = async (side: 'older' | 'newer', than: Key | undefined, limit: number): Promise<EntryRow[]> => {
    const ranges = accountIds.flatMap((id) => [entriesOf(store, id, 'booked'), entriesOf(store, id, 'pending')]);
    const found = await Promise.all(
      ranges.map((range) => {
        if (than !== undefined) range.whereRaw(`(booked_at, sequence) ${side === 'older' ? '<' : '>'} (?, ?)`, than);
        return inOrder(matching(range, filter), side === 'older' ? 'desc' : 'asc').limit(limit);
      }),
    );
    const sign = side === 'older' ? -1 : 1;
    return found
      .flat()
      .sort((a, b) => sign * (a.booked_at - b.booked_at || a.sequence - b.sequence))
      .slice(0, limit);
  };

  const counts = await Promise.all(accountIds.map((id) => countEntries(store, id, filter)));
  const total = counts.reduce((sum, count) => sum + count, 0);

  const { side, than } =
    typeof position === 'object'
      ? position
      : ({ side: position === 'first' ? 'older' : 'newer', than: undefined } as const);
  const length = position === 'last' ? total % size || size : size;
  const walked = await walk(side, than, length + 1);
  const rows = walked.slice(0, length);

  const [nearest, furthest] = [rows[0], rows.at(-1)];
  const back = side === 'older' ? 'newer' : 'older';
  const onward: PagePosition | undefined =
    furthest && walked.length > length ? { side, than: keyOf(furthest) } : undefined;
  const backward: PagePosition | undefined =
    than && nearest && (await walk(back, keyOf(nearest), 1)).length > 0
      ? { side: back, than: keyOf(nearest) }
      : undefined;

  const totalPages = Math.max(1, Math.ceil(total / size));
  return side === 'older'
    ? { entries: rows.map(toEntry), totalPages, previous: backward, next: onward }
    : { entries: rows.reverse().map(toEntry), totalPages, previous: onward, next: backward };
}
