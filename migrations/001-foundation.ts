import type { Knex } from 'knex';

// On both engines: times are epoch milliseconds, money is minor units, and JSON is text.

async function createLedger(knex: Knex): Promise<void> {
  await knex.schema.createTable('customers', (table) => {
    table.text('username').primary();
    table.integer('position').notNullable().index();
    table.text('source').notNullable();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('accounts', (table) => {
    table.text('id').primary();
    table.text('username').notNullable().references('customers.username').onDelete('CASCADE').index();
    table.integer('position').notNullable();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('account_numbers', (table) => {
    table.text('identification').primary();
    table.text('account_id').notNullable().references('accounts.id').onDelete('CASCADE').index();
  });
  await knex.schema.createTable('arrangements', (table) => {
    table.bigIncrements('sequence');
    table.text('id').notNullable().unique();
    table.text('account_id').notNullable().references('accounts.id').onDelete('CASCADE').index();
    table.text('kind').notNullable();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('lives', (table) => {
    table.text('username').primary().references('customers.username').onDelete('CASCADE');
    table.text('details').notNullable();
  });
  await knex.schema.createTable('jobs', (table) => {
    table.text('kind').notNullable();
    table.text('ref').notNullable();
    table.bigInteger('due_at').notNullable().index();
    table.primary(['kind', 'ref']);
  });
  await knex.schema.createTable('entries', (table) => {
    table.bigIncrements('sequence');
    table.text('id').notNullable();
    table.text('account_id').notNullable().references('accounts.id').onDelete('CASCADE');
    table.text('status').notNullable();
    table.bigInteger('booked_at').notNullable();
    table.bigInteger('amount').notNullable();
    // When a pending entry will book, and where a booked one stood in the list while it was pending.
    table.bigInteger('books_at');
    table.bigInteger('held_at');
    table.bigInteger('held_sequence');
    // Running totals of the account's booked entries, up to and including this one. Null while pending.
    table.bigInteger('balance');
    table.integer('credits');
    table.integer('debits');
    table.bigInteger('paid_in');
    table.bigInteger('fees');
    table.bigInteger('interest');
    table.text('details').notNullable();
    table.index(['account_id', 'status', 'booked_at', 'sequence']);
  });
}

async function createConsents(knex: Knex): Promise<void> {
  await knex.schema.createTable('consents', (table) => {
    table.text('id').primary();
    table.text('kind').notNullable();
    table.text('version').notNullable();
    table.text('client_id').notNullable();
    table.text('terms').notNullable();
    table.text('status').notNullable();
    table.bigInteger('created_at').notNullable();
    table.bigInteger('status_at').notNullable();
    table.bigInteger('decide_by');
    table.text('reason');
    table.bigInteger('suspended_at');
    table.bigInteger('revoked_at');
    table.bigInteger('deleted_at');
    table.text('username');
    table.text('account_ids').notNullable();
    table.text('grant_id');
  });
  await knex.schema.createTable('funds_confirmations', (table) => {
    table.text('id').primary();
    table.text('consent_id').notNullable().references('consents.id').onDelete('CASCADE');
    table.text('reference').notNullable();
    table.bigInteger('created_at').notNullable();
    table.unique(['consent_id', 'reference']);
  });
}

async function createOAuth(knex: Knex): Promise<void> {
  await knex.schema.createTable('clients', (table) => {
    table.text('id').primary();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('oauth_artifacts', (table) => {
    table.text('digest').notNullable();
    table.text('kind').notNullable();
    table.text('payload').notNullable();
    table.text('client_id').index();
    table.text('grant_id').index();
    table.bigInteger('clock_offset').notNullable();
    table.bigInteger('expires_at').notNullable();
    table.bigInteger('consumed_at');
    table.primary(['digest', 'kind']);
  });
}

async function createDirectory(knex: Knex): Promise<void> {
  await knex.schema.createTable('directory_software', (table) => {
    table.text('id').primary();
    table.text('organisation_id').notNullable().index();
    table.bigInteger('enrolled_at').notNullable();
    table.text('details').notNullable();
  });
  await knex.schema.createTable('directory_certificates', (table) => {
    table.text('kid').primary();
    table.text('software_id').notNullable().references('directory_software.id').index();
    table.text('purpose').notNullable();
    table.text('subject_dn').notNullable();
    table.text('jwk').notNullable();
    table.bigInteger('expires_at').notNullable();
    table.bigInteger('revoked_at');
  });
}

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('bank_state', (table) => {
    table.integer('id').primary();
    table.bigInteger('clock_offset').notNullable();
    table.bigInteger('seeded_at');
    table.text('customers_digest');
  });
  await knex('bank_state').insert({ id: 1, clock_offset: 0 });
  await createLedger(knex);
  await createConsents(knex);
  await createOAuth(knex);
  await createDirectory(knex);
}
