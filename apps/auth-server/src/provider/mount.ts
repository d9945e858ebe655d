import type { EventEmitter } from 'node:events';
import { giveReason } from '@sandbank/http';
import { Refusal } from '@sandbank/standard';
import type { Context, Middleware } from 'koa';
import compose from 'koa-compose';
import type Provider from 'oidc-provider';
import type { KoaContextWithOIDC } from 'oidc-provider';

import { explain } from './explain';

const REFUSAL_EVENTS = [
  'authorization.error',
  'pushed_authorization_request.error',
  'grant.error',
  'revocation.error',
  'introspection.error',
  'userinfo.error',
];

/** The provider as the last step of a route, with a reason on each of its refusals. */
export function mountProvider(provider: Provider): Middleware {
  const failures = new WeakMap<Context, Error>();
  for (const event of REFUSAL_EVENTS) {
    (provider as EventEmitter).on(event, (ctx: KoaContextWithOIDC, error: Error) =>
      giveReason(ctx, explain(ctx, error)),
    );
  }
  provider.on('server_error', (ctx, error) => failures.set(ctx, error));
  const run = compose(provider.middleware);

  return async (ctx) => {
    await run(ctx);
    const failure = failures.get(ctx);
    if (failure !== undefined) {
      ctx.remove('location');
      // The provider copies a JWT's claims recursively before it checks anything.
      if (/call stack size/.test(failure.message)) throw new Refusal(400, 'A JWT in the request is nested too deeply');

      throw failure;
    }
    // UK banks send the customer back with a 302, and some TPPs' tools wait for exactly that.
    if (ctx.status === 303) ctx.status = 302;
  };
}
