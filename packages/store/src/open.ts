import { MIGRATIONS } from '@sandbank/migrations';
import knexFactory, { type Knex } from 'knex';
import { isPostgresUrl } from './dialects';
import { Postgres } from './postgres';
import { Sqlite } from './sqlite';
import { Store } from './store';

const MIGRATIONS_TABLE = 'sandbank_migrations';

type Named = [name: string, migration: Pick<Knex.Migration, 'up'>];

const migrationSource: Knex.MigrationSource<Named> = {
  getMigrations: () => Promise.resolve(Object.entries(MIGRATIONS)),
  getMigrationName: ([name]) => name,
  getMigration: ([name, { up }]) =>
    Promise.resolve({ up, down: () => Promise.reject(new Error(`${name} cannot be undone`)) }),
};

async function migrate(knex: Knex): Promise<void> {
  if (await knex.schema.hasTable(MIGRATIONS_TABLE)) {
    const applied = await knex<{ name: string }>(MIGRATIONS_TABLE).pluck('name');
    if (applied.some((name) => !(name in MIGRATIONS))) throw new Error('it was written by a newer Sandbank');
  }
  await knex.migrate.latest({ migrationSource, tableName: MIGRATIONS_TABLE });
}

/** Connects to `postgres://…`, a SQLite file or `:memory:`, and brings its tables up to date. */
export async function openStore(location: string): Promise<Store> {
  // knex would print what it also throws.
  const silent = (): undefined => undefined;
  const isPostgres = isPostgresUrl(location);
  const engine = isPostgres ? new Postgres(location) : new Sqlite(location);
  const knex = knexFactory({ ...engine.config, log: { warn: silent, error: silent }, compileSqlOnError: false });
  const store = new Store(knex, engine);
  try {
    // knex's own lock does not cover the creation of its tables, when two processes first start together.
    await (isPostgres ? store.exclusively('migrations', () => migrate(knex)) : migrate(knex));
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}
