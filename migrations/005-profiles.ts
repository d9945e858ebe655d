import type { Knex } from 'knex';

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable('consents', (table) => {
    table.bigInteger('authenticated_at');
    table.text('unattended_reads');
  });
  await knex('consents')
    .whereNotNull('grant_id')
    .update({ authenticated_at: knex.ref('status_at') });
}
