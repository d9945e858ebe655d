import { AsyncLocalStorage } from 'node:async_hooks';
import type { Knex } from 'knex';

/** The database. A query made anywhere inside `transaction` joins it, so callers pass no handle around. */
export class Store {
  readonly #current = new AsyncLocalStorage<Knex.Transaction>();

  constructor(
    private readonly knex: Knex,
    private readonly isPostgres: boolean,
  ) {}

  get #connection(): Knex {
    return this.#current.getStore() ?? this.knex;
  }

  table<Row extends object>(name: string): Knex.QueryBuilder<Row, Row[]> {
    return this.#connection<Row, Row[]>(name);
  }

  transaction<T>(work: () => Promise<T>, config?: Knex.TransactionConfig): Promise<T> {
    if (this.#current.getStore() !== undefined) return work();
    return this.knex.transaction((transaction) => this.#current.run(transaction, work), config);
  }

  /** Several reads that see the database at one moment. */
  snapshot<T>(work: () => Promise<T>): Promise<T> {
    return this.transaction(work, this.isPostgres ? { isolationLevel: 'repeatable read', readOnly: true } : undefined);
  }

  /** A transaction that no other of the same name overlaps, in any process. SQLite runs one at a time anyway. */
  exclusively<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.transaction(async () => {
      if (this.isPostgres) await this.#connection.raw('select pg_advisory_xact_lock(hashtext(?))', [name]);
      return work();
    });
  }

  /** Inserts the row unless that would repeat a unique key, and says whether it did. Of racing callers, one wins. */
  async claim(table: string, row: object): Promise<boolean> {
    const inserted = await this.#connection(table).insert(row).onConflict().ignore().returning('*');
    return inserted.length > 0;
  }

  /** Inserts rows in their order. They travel as one JSON value, which is many times faster than binding each field. */
  async insertMany<Row extends object>(
    table: string,
    columns: readonly (keyof Row & string)[],
    rows: readonly Row[],
  ): Promise<void> {
    if (rows.length === 0) return;
    const names = columns.join(', ');
    // The limit stops SQLite from folding the subquery away, and so parsing each row once for every column.
    const select = this.isPostgres
      ? `${names} from json_populate_recordset(null::${table}, ?::json)`
      : `${columns.map((_name, index) => `value ->> ${index}`).join(', ')} from (select jsonb(value) as value from json_each(?) limit -1)`;
    const values = this.isPostgres ? rows : rows.map((row) => columns.map((name) => row[name]));
    await this.#connection.raw(`insert into ${table} (${names}) select ${select}`, [JSON.stringify(values)]);
  }

  async ping(): Promise<void> {
    await this.knex.raw('select 1');
  }

  async close(): Promise<void> {
    await this.knex.destroy();
    this.#current.disable();
  }
}
