import { randomUUID } from 'node:crypto';
import { truncate } from '@sandbank/standard';
import type { Context } from 'koa';

export const INTERACTION_ID = 'x-fapi-interaction-id';

/** FAPI 1.0 Part 1, 6.2.1-11. Echoed whole, a huge one would make the reply too large for the client to read. */
export function answerInteractionId(ctx: Context): void {
  ctx.set(INTERACTION_ID, truncate(ctx.get(INTERACTION_ID), 256) || randomUUID());
}
