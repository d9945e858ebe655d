import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { POSTGRES, scratchFolder } from './needs';

async function administer(sql) {
  const client = new pg.Client(POSTGRES);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

/** An empty database on the engine that this run of the suite is for. */
export async function createDatabase(engine = globalThis.ENGINE) {
  if (engine === 'sqlite') return { location: join(scratchFolder(), 'bank.db'), drop: async () => undefined };
  const name = `sandbank_test_${randomUUID().replaceAll('-', '')}`;
  await administer(`create database ${name}`);
  const url = new URL(POSTGRES);
  url.pathname = name;
  return { location: url.href, drop: () => administer(`drop database ${name} with (force)`) };
}
