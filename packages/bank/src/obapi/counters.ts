import type { Knex } from 'knex';
import type { Bank } from '../bank';

interface CounterRow {
  subject: string;
  used: number;
  ends_at: number;
}

const TABLE = 'obapi_counters';

/** Counts calls in fixed windows, each of which opens with its first call. */
export class Counters {
  constructor(private readonly bank: Bank) {}

  /** Counts one call. If the window is full, it gives the whole seconds until its end instead. */
  async count(subject: string, limit: number, windowSeconds: number): Promise<number | undefined> {
    const { store, clock } = this.bank;
    const now = await clock.now();
    const current = (): Knex.QueryBuilder<CounterRow, CounterRow[]> =>
      store.table<CounterRow>(TABLE).where({ subject }).where('ends_at', '>', now);
    // It goes round again only when another request has just opened the window.
    for (;;) {
      if ((await current().where('used', '<', limit).increment('used')) > 0) return undefined;
      const full = await current().where('used', '>=', limit).first();
      if (full !== undefined) return Math.min(Math.ceil((full.ends_at - now) / 1000), windowSeconds);
      await store.table<CounterRow>(TABLE).where('ends_at', '<=', now).delete();
      if (await store.claim(TABLE, { subject, used: 1, ends_at: now + windowSeconds * 1000 })) return undefined;
    }
  }

  async clear(): Promise<void> {
    await this.bank.store.table(TABLE).delete();
  }
}
