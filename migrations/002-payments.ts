import type { Knex } from 'knex';

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('orders', (table) => {
    table.text('id').primary();
    table.text('consent_id').notNullable().references('consents.id').onDelete('CASCADE');
    table.bigInteger('created_at').notNullable();
    // What it counts for against the limits of a VRP consent: nothing, once it is rejected.
    table.bigInteger('counted').notNullable();
    table.text('details').notNullable();
    table.index(['consent_id', 'created_at', 'counted']);
  });
  await knex.schema.createTable('payment_files', (table) => {
    table.text('consent_id').primary().references('consents.id').onDelete('CASCADE');
    table.text('media_type').notNullable();
    table.text('base64').notNullable();
    table.text('payments').notNullable();
  });
  await knex.schema.createTable('idempotency_keys', (table) => {
    table.text('client_id').notNullable();
    table.text('route').notNullable();
    table.text('key').notNullable();
    table.text('digest').notNullable();
    table.text('resource_id').notNullable();
    table.bigInteger('expires_at').notNullable().index();
    table.primary(['client_id', 'route', 'key']);
  });
  await knex.schema.createTable('subscriptions', (table) => {
    table.text('client_id').primary().references('clients.id').onDelete('CASCADE');
    table.text('details').notNullable();
  });
  await knex.schema.createTable('events', (table) => {
    table.bigIncrements('sequence');
    table.text('jti').notNullable().unique();
    table.text('client_id').notNullable().references('subscriptions.client_id').onDelete('CASCADE').index();
    table.text('details').notNullable();
    table.integer('attempts').notNullable();
    // On the bank's clock, and null when there is nothing to push. A lease is on real time.
    table.bigInteger('push_at').index();
    table.bigInteger('leased_until').notNullable();
  });
}
