import type { Knex } from 'knex';

/** Most tokens have no grant and a used `jti` has no client, so writing them need not touch these indexes. */
export async function up(knex: Knex): Promise<void> {
  for (const column of ['client_id', 'grant_id']) {
    await knex.raw(`drop index oauth_artifacts_${column}_index`);
    await knex.raw(
      `create index oauth_artifacts_${column}_index on oauth_artifacts (${column}) where ${column} is not null`,
    );
  }
}
