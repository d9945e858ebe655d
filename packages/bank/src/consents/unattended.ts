import type { Bank } from '../bank';
import type { ConsentRow } from './rows';

export const UNATTENDED_READS = 4;
const DAY = 86_400_000;

/** Counts a read made without the customer. If the last 24 hours allow no more, gives the seconds until they do. */
export function countUnattendedRead({ store, clock }: Bank, id: string): Promise<number | undefined> {
  return store.exclusively(`consent ${id}`, async () => {
    const row = await store.table<ConsentRow>('consents').where({ id }).first('unattended_reads');
    const now = await clock.now();
    const recent = (JSON.parse(row?.unattended_reads ?? '[]') as number[]).filter((at) => at > now - DAY);
    if (recent.length >= UNATTENDED_READS) return Math.ceil((Math.min(...recent) + DAY - now) / 1000);
    await store
      .table<ConsentRow>('consents')
      .where({ id })
      .update({ unattended_reads: JSON.stringify([...recent, now]) });
    return undefined;
  });
}
