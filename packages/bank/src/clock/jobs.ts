import type { Store } from '@sandbank/store';

export type JobKind = 'order' | 'life' | 'clearing';

/** Work that falls due on the bank's clock. `ref` names what it is for, and each thing has one job of a kind. */
export interface Job {
  kind: JobKind;
  ref: string;
  due_at: number;
}

export class Jobs {
  constructor(private readonly store: Store) {}

  /** Sets when the job is next due. Without a time there is nothing left to do. */
  async set(kind: JobKind, ref: string, dueAt: number | undefined): Promise<void> {
    const jobs = this.store.table<Job>('jobs');
    if (dueAt === undefined) await jobs.where({ kind, ref }).delete();
    else await jobs.insert({ kind, ref, due_at: dueAt }).onConflict(['kind', 'ref']).merge();
  }

  async dueAt(kind: JobKind, ref: string): Promise<number | undefined> {
    return (await this.store.table<Job>('jobs').where({ kind, ref }).first())?.due_at;
  }

  /** The earliest that is due. */
  async next(now: number, kind?: JobKind): Promise<Job | undefined> {
    const due = this.store.table<Job>('jobs').where('due_at', '<=', now);
    return (kind ? due.where({ kind }) : due).orderBy(['due_at', 'ref']).first();
  }

  /** Runs a kind of job, earliest first, until none is due. Each run must move its job on or end it. */
  async drain(now: number, kind: JobKind, run: (job: Job) => Promise<void>): Promise<void> {
    for (let job = await this.next(now, kind); job; job = await this.next(now, kind)) await run(job);
  }
}
