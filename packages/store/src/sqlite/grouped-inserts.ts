import { setImmediate } from 'node:timers/promises';
import type { Result } from '../engine';
import type { Statements } from './statements';

interface Insert {
  sql: string;
  bindings: unknown[];
  resolve: (result: Result<unknown>) => void;
  reject: (error: unknown) => void;
}

/** A commit costs far more than an insert, so those that are asked for together share one. None answers before it. */
export class GroupedInserts {
  readonly #waiting: Insert[] = [];

  constructor(private readonly statements: Statements) {}

  /** `whenFree` runs work while no transaction has the connection. */
  add(sql: string, bindings: unknown[], whenFree: (work: () => void) => Promise<void>): Promise<Result<unknown>> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ sql, bindings, resolve, reject }) > 1) return;
      void setImmediate().then(() => {
        const inserts = this.#waiting.splice(0);
        return whenFree(() => this.#commit(inserts)).catch((error: unknown) => {
          for (const insert of inserts) insert.reject(error);
        });
      });
    });
  }

  #commit(inserts: Insert[]): void {
    const { statements } = this;
    statements.run('begin immediate');
    try {
      const done = inserts.map(({ sql, bindings, resolve }) => [resolve, statements.run(sql, bindings)] as const);
      statements.run('commit');
      for (const [resolve, result] of done) resolve(result);
    } catch {
      if (statements.isInTransaction) statements.run('rollback');
      for (const insert of inserts) this.#runAlone(insert);
    }
  }

  /** So that only a faulty one fails. */
  #runAlone({ sql, bindings, resolve, reject }: Insert): void {
    try {
      resolve(this.statements.run(sql, bindings));
    } catch (error) {
      reject(error);
    }
  }
}
