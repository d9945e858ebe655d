import type { Store } from '@sandbank/store';

export type JobKind = 'order' | 'life' | 'clearing';

/** Work that falls due on the bank's clock. `ref` names what it is for, and each thing has one job of a kind. */
export interface Job {
  kind: JobKind;
  ref: string;
  due_at: number;
}

const SET =
  'insert into jobs (kind, ref, due_at) values (?, ?, ?) on conflict (kind, ref) do update set due_at = excluded.due_at';

export class Jobs {
  constructor(private readonly store: Store) {}

  /** Sets when the job is next due. Without a time there is nothing left to do. */
  async set(kind: JobKind, ref: string, dueAt: number | undefined): Promise<void> {
    if (dueAt === undefined) await this.store.execute('delete from jobs where kind = ? and ref = ?', [kind, ref]);
    else await this.store.execute(SET, [kind, ref, dueAt]);
  }

  async dueAt(kind: JobKind, ref: string): Promise<number | undefined> {
    return (await this.store.table<Job>('jobs').where({ kind, ref }).first())?.due_at;
  }

  async isAnyDue(now: number): Promise<boolean> {
    const [earliest] = await this.store.lookUp<{ at: number | null }>('select min(due_at) as at from jobs');
    return (earliest?.at ?? Infinity) <= now;
  }

  /** The earliest that is due. */
  next(now: number, kind: JobKind): Promise<Job | undefined> {
    return this.store.table<Job>('jobs').where('due_at', '<=', now).where({ kind }).orderBy(['due_at', 'ref']).first();
  }

  /** Runs a kind of job, earliest first, until none is due. Each run must move its job on or end it. */
  async drain(now: number, kind: JobKind, run: (job: Job) => Promise<void>): Promise<void> {
    for (let job = await this.next(now, kind); job; job = await this.next(now, kind)) await run(job);
  }
}
