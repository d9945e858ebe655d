import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Knex } from 'knex';
import type Libsql from 'libsql';
import { knexDialect, load } from './dialects';
import { createKnex, withoutNul, type Binding, type Engine, type Result } from './engine';

const MOST_STATEMENTS = 400;
const MOST_READS = 500;
const CHANGES_TABLES = new Set(['create', 'alter', 'drop']);

interface Prepared {
  statement: Libsql.Statement;
  givesRows: boolean;
  /** The first word, in lower case. */
  verb: string;
  /** The table that it selects from, inserts into or updates. */
  table?: string;
}

/** knex's record of a query, into which a dialect writes the outcome. */
interface Query {
  sql: string;
  bindings?: unknown[];
  response?: unknown;
  context?: { lastID?: unknown; changes: number };
}

/**
 * One connection, through which every statement of this process passes. That lets it keep the results of reads until
 * their table is written. SQLite's data_version tells of writes by other processes.
 */
export class Sqlite implements Engine {
  readonly name = 'sqlite';

  readonly #prepared = new Map<string, Prepared>();
  readonly #reads = new Map<string | undefined, Map<string, readonly unknown[]>>();
  #connection?: Libsql.Database;
  #isInTransaction = false;
  #version: unknown;
  #isChecked = false;

  constructor(private readonly filename: string) {}

  connect(): Knex {
    const { filename } = this;
    if (filename !== ':memory:') mkdirSync(dirname(filename), { recursive: true });
    const run = (sql: string, bindings: unknown[]): Result<unknown> => this.#run(sql, bindings);
    return createKnex({
      client: class extends knexDialect('better-sqlite3') {
        _driver(): unknown {
          return load('libsql');
        }

        // eslint-disable-next-line @typescript-eslint/require-await -- knex wants a failure as a rejection
        async _query(_connection: unknown, query: Query): Promise<Query> {
          const { rows, changes } = run(query.sql, query.bindings?.map(toSqlite) ?? []);
          return Object.assign(query, { response: rows, context: { changes } });
        }
      },
      connection: { filename },
      useNullAsDefault: true,
      pool: { min: 1, max: 1, afterCreate: this.#opened.bind(this) },
      // Requests queue for the one connection, also behind a long load of customers.
      acquireConnectionTimeout: 3_600_000,
    });
  }

  async execute<Row>(
    knex: Knex,
    transaction: Knex.Transaction | undefined,
    sql: string,
    bindings: Binding[],
  ): Promise<Result<Row>> {
    if (transaction?.isCompleted()) throw new Error('A query was made in a transaction that has ended');
    if (transaction || (!this.#isInTransaction && this.#connection?.open))
      return this.#run(sql, withoutNul(bindings)) as Result<Row>;
    // Another request's transaction has the connection, so this one takes its turn in knex's queue.
    const client = knex.client as Knex.Client;
    const connection: unknown = await client.acquireConnection();
    try {
      return this.#run(sql, withoutNul(bindings)) as Result<Row>;
    } finally {
      await client.releaseConnection(connection);
    }
  }

  share<Row>(
    sql: string,
    value: string,
    isInTransaction: boolean,
    read: () => Promise<Row[]>,
  ): Promise<readonly Row[]> {
    this.#noticeOthers();
    const { table } = this.#prepare(sql);
    let reads = this.#reads.get(table);
    if (reads === undefined || reads.size > MOST_READS) this.#reads.set(table, (reads = new Map<string, Row[]>()));
    const key = sql + value;
    const kept = reads.get(key) as Row[] | undefined;
    if (kept !== undefined) return Promise.resolve(kept);
    // What a transaction reads may be rolled back. A read that a write overtakes lands in a map that has been dropped.
    return isInTransaction ? read() : read().then((rows) => (reads.set(key, rows), rows));
  }

  /** Every transaction holds the file's one lock already. */
  lock(): Promise<void> {
    return Promise.resolve();
  }

  #opened(connection: Libsql.Database, done: (error?: unknown) => void): void {
    try {
      connection.exec('pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = normal');
      connection.exec('pragma foreign_keys = on');
      this.#connection = connection;
      this.#prepared.clear();
      done();
    } catch (error) {
      done(error);
    }
  }

  #prepare(sql: string): Prepared {
    let prepared = this.#prepared.get(sql);
    if (prepared !== undefined) return prepared;
    if (this.#connection === undefined) throw new Error('The database is not open');
    // A transaction that asked for the lock only at its first write could not wait for another process to let go.
    const statement = this.#connection.prepare(sql === 'BEGIN;' ? 'begin immediate' : sql);
    const table = /^(?:select .*?\bfrom|insert into|update) `?(\w+)/i.exec(sql)?.[1];
    prepared = { statement, givesRows: statement.reader, verb: /\w*/.exec(sql)?.[0].toLowerCase() ?? '', table };
    if (this.#prepared.size >= MOST_STATEMENTS) this.#prepared.clear();
    this.#prepared.set(sql, prepared);
    return prepared;
  }

  #run(sql: string, bindings: unknown[]): Result<unknown> {
    const { statement, givesRows, verb, table } = this.#prepare(sql);
    if (verb === 'insert' || verb === 'update') this.#reads.delete(table);
    else if (verb === 'begin') this.#isChecked = false;
    // A delete can cascade to other tables.
    else if (verb === 'delete' || CHANGES_TABLES.has(verb)) this.#reads.clear();
    if (CHANGES_TABLES.has(verb)) this.#prepared.clear();
    try {
      return givesRows
        ? { rows: statement.all(bindings), changes: 0 }
        : { rows: [], changes: statement.run(bindings).changes };
    } finally {
      if (verb !== 'select') this.#isInTransaction = this.#connection?.inTransaction ?? false;
    }
  }

  /** Once for each event, such as the arrival of a request, and once more when a transaction begins. */
  #noticeOthers(): void {
    if (this.#isChecked || this.filename === ':memory:') return;
    const { data_version: version } = this.#prepare('pragma data_version').statement.get() as { data_version: number };
    if (version !== this.#version) this.#reads.clear();
    [this.#version, this.#isChecked] = [version, true];
    queueMicrotask(() => process.nextTick(() => (this.#isChecked = false)));
  }
}

const toSqlite = (value: unknown): unknown =>
  value instanceof Date || typeof value === 'boolean' ? Number(value) : value;
