import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type { Knex } from 'knex';
import type Libsql from 'libsql';
import type pg from 'pg';

// Only the driver in use is loaded.
const require = createRequire(import.meta.url);

export function isPostgresUrl(location: string): boolean {
  return /^postgres(?:ql)?:\/\//i.test(location);
}

/** The location without its password, for messages. */
export function describeDatabase(location: string): string {
  return location.replace(/^(\w+:\/\/[^:/]*):.*@/, '$1:***@').replace(/([?&]password=)[^&]*/, '$1***');
}

/** PostgreSQL refuses NUL in text and SQLite cuts the text there, so neither is given one. */
function withoutNul(name: string): typeof Knex.Client {
  const Dialect = require(`knex/lib/dialects/${name}/index.js`) as typeof Knex.Client;
  return class extends Dialect {
    override prepBindings(bindings: unknown[] | undefined): unknown[] | undefined {
      return bindings?.map((value) => (typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value));
    }
  };
}

function postgres(url: string): Knex.Config {
  const { TypeOverrides, types: defaults } = require('pg') as typeof pg;
  // pg gives big integers and their sums as strings. Every one stored here is a safe integer.
  const types = new TypeOverrides();
  types.setTypeParser(defaults.builtins.INT8, Number);
  types.setTypeParser(defaults.builtins.NUMERIC, Number);
  return {
    client: withoutNul('postgres'),
    connection: { connectionString: url, connectionTimeoutMillis: 5000, types: types as Knex.PgCustomTypesConfig },
    pool: { min: 0, max: 10 },
  };
}

function sqlite(filename: string): Knex.Config {
  if (filename !== ':memory:') mkdirSync(dirname(filename), { recursive: true });
  const afterCreate = (connection: Libsql.Database, done: (error?: unknown) => void): void => {
    try {
      connection.exec('pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = normal');
      connection.exec('pragma foreign_keys = on');
      done();
    } catch (error) {
      done(error);
    }
  };
  return {
    client: class extends withoutNul('better-sqlite3') {
      _driver(): unknown {
        return require('libsql');
      }
    },
    connection: { filename },
    useNullAsDefault: true,
    pool: { min: 1, max: 1, afterCreate },
    // Requests queue for the one connection, also behind a long load of customers.
    acquireConnectionTimeout: 3_600_000,
  };
}

export function configFor(location: string): Knex.Config {
  return isPostgresUrl(location) ? postgres(location) : sqlite(location);
}
