import type { Knex } from 'knex';

// Every time here is on the bank's clock.

export async function up(knex: Knex): Promise<void> {
  // Invoices are read off the fees, which are few among an account's entries.
  await knex.raw(
    `create index entries_fees on entries (account_id, status, booked_at, sequence) where details like '%"kind":"fee"%'`,
  );
  await knex.schema.createTable('obapi_keys', (table) => {
    table.text('digest').primary();
    table.text('username').notNullable().references('customers.username').onDelete('CASCADE');
    table.text('permissions').notNullable();
    table.bigInteger('expires_at').notNullable();
    table.index(['username', 'expires_at']);
  });
  // A login that is nobody's gets a row too.
  await knex.schema.createTable('obapi_preauths', (table) => {
    table.bigIncrements('id');
    table.text('login').notNullable().index();
    table.text('public_key').notNullable();
    table.text('code').notNullable();
    table.bigInteger('expires_at').notNullable();
  });
  await knex.schema.createTable('obapi_counters', (table) => {
    table.text('subject').primary();
    table.integer('used').notNullable();
    table.bigInteger('ends_at').notNullable().index();
  });
  await knex.schema.createTable('obapi_settings', (table) => {
    table.text('name').primary();
    table.integer('value').notNullable();
  });
}
