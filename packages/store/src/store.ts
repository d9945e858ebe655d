import { AsyncLocalStorage } from 'node:async_hooks';
import type { Knex } from 'knex';
import type { Binding, Engine, Result } from './engine';

/** The database. A query made anywhere inside `transaction` joins it, so callers pass no handle around. */
export class Store {
  readonly #current = new AsyncLocalStorage<Knex.Transaction>();

  constructor(
    private readonly knex: Knex,
    private readonly engine: Engine,
  ) {}

  get #isPostgres(): boolean {
    return this.engine.name === 'postgres';
  }

  get #connection(): Knex {
    return this.#current.getStore() ?? this.knex;
  }

  table<Row extends object>(name: string): Knex.QueryBuilder<Row, Row[]> {
    return this.#connection<Row, Row[]>(name);
  }

  /** A fixed statement on a path so busy that building it each time would show. */
  execute<Row = never>(sql: string, bindings: Binding[] = []): Promise<Result<Row>> {
    return this.engine.execute(this.knex, this.#current.getStore(), sql, bindings);
  }

  /**
   * A fixed read of one table that most requests make. It sees every write that ended before it was asked, in any
   * process, but its rows may be shared with other callers.
   */
  lookUp<Row>(sql: string, value?: string): Promise<readonly Readonly<Row>[]> {
    const read = async (): Promise<Row[]> => (await this.execute<Row>(sql, value === undefined ? [] : [value])).rows;
    return this.engine.share(sql, value ?? '', this.#current.getStore() !== undefined, read);
  }

  transaction<T>(work: () => Promise<T>, config?: Knex.TransactionConfig): Promise<T> {
    if (this.#current.getStore() !== undefined) return work();
    return this.knex.transaction((transaction) => this.#current.run(transaction, work), config);
  }

  /** Several reads that see the database at one moment. */
  snapshot<T>(work: () => Promise<T>): Promise<T> {
    return this.transaction(work, this.#isPostgres ? { isolationLevel: 'repeatable read', readOnly: true } : undefined);
  }

  /** A transaction that no other of the same name overlaps, in any process. */
  exclusively<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.transaction(async () => {
      await this.engine.lock(this.#connection as Knex.Transaction, name);
      return work();
    });
  }

  /** Inserts the row unless that would repeat a unique key, and says whether it did. Of racing callers, one wins. */
  async claim(table: string, row: object): Promise<boolean> {
    const [names, values] = [Object.keys(row), Object.values(row) as Binding[]];
    const sql = `insert into ${table} (${names.join(', ')}) values (${names.map(() => '?').join(', ')}) on conflict do nothing`;
    return (await this.execute(sql, values)).changes > 0;
  }

  /** Inserts rows in their order, all or none. */
  async insertMany<Row extends object>(
    table: string,
    columns: readonly (keyof Row & string)[],
    rows: readonly Row[],
  ): Promise<void> {
    if (rows.length === 0) return;
    const values = rows.map((row) => columns.map((name) => (row[name] ?? null) as Binding));
    await this.transaction(async () =>
      this.engine.insertMany(this.#connection as Knex.Transaction, table, columns, values),
    );
  }

  async ping(): Promise<void> {
    await this.knex.raw('select 1');
  }

  async close(): Promise<void> {
    await this.knex.destroy();
    this.#current.disable();
  }
}
