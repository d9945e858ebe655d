import { createHash, timingSafeEqual } from 'node:crypto';
import { isLoopbackHost, quote, Refusal } from '@sandbank/standard';
import type { Context, Middleware } from 'koa';
import type { ControlDependencies } from './route';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** A web page can point a name of its own at this address. The Host header gives that away. */
function checkHost(ctx: Context, names: readonly string[]): void {
  const host = ctx.hostname.toLowerCase().replace(/^\[|\]$/g, '');
  if (isLoopbackHost(host) || names.includes(host)) return;
  throw new Refusal(403, `The Host ${quote(ctx.host)} is not one of this bank's names: add it with --alt-name`);
}

function checkOrigin(ctx: Context): void {
  const origin = ctx.get('origin');
  if (origin === '' || origin === `http://${ctx.host}`) return;
  throw new Refusal(403, `The control API does not serve pages from another site, and the Origin is ${quote(origin)}`);
}

function checkToken(ctx: Context, token: string): void {
  const sent = /^Bearer +(.+)$/i.exec(ctx.get('authorization'))?.[1];
  if (sent !== undefined && timingSafeEqual(digest(sent), digest(token))) return;
  ctx.set('www-authenticate', 'Bearer');
  const problem = sent === undefined ? 'The control API needs its token' : 'The control token is wrong';
  throw new Refusal(401, `${problem}: send the one that the bank printed at start, or was given as --control-token`);
}

/** The control port hands out keys and acts for customers. */
export function guardSite({ names }: ControlDependencies): Middleware {
  return async (ctx, next) => {
    checkHost(ctx, names);
    checkOrigin(ctx);

    ctx.set({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    await next();
  };
}

export function guardToken({ token }: ControlDependencies): Middleware {
  return async (ctx, next) => {
    if (token !== undefined) checkToken(ctx, token);
    await next();
  };
}
