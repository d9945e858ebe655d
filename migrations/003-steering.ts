import type { Knex } from 'knex';

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable('consents', (table) => {
    table.text('timeline').notNullable().defaultTo('[]');
    table.text('forced_outcome');
  });
  await knex.schema.createTable('faults', (table) => {
    table.bigIncrements('id');
    table.integer('remaining').notNullable();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('auto_approvals', (table) => {
    table.text('client_id').primary();
    table.text('details').notNullable();
  });
  // The keys themselves stay in the certs folder.
  await knex.schema.createTable('signing_keys', (table) => {
    table.bigIncrements('sequence');
    table.text('kid').notNullable();
    table.integer('retires_earlier').notNullable();
  });
  // The journal is short enough to be searched without indexes, which would slow every request.
  await knex.schema.createTable('journal', (table) => {
    table.bigIncrements('id');
    table.text('method').notNullable();
    table.text('path').notNullable();
    table.integer('status').notNullable();
    table.text('interaction_id');
    table.text('client_id');
    table.text('consent_id');
    table.text('details').notNullable();
  });
}
