import type { ApiKey, Bank, Customer, ObapiPermission, RateLimits } from '@sandbank/bank';
import { formatDateTime } from '@sandbank/standard';
import type { Context, Middleware } from 'koa';
import { ObapiError } from './errors';

const SIGN_IN = 'Sign in at POST /obapi/v1/auth for one';

export function refuseInMaintenance({ obapi }: Bank): Middleware {
  return async (ctx, next) => {
    const { maintenanceRetryAfter } = await obapi.settings.read();
    if (maintenanceRetryAfter !== undefined) {
      ctx.set('retry-after', String(maintenanceRetryAfter));
      throw new ObapiError('SERVICE_UNAVAILABLE', 'OBAPI is in maintenance until DELETE /control/v1/obapi/maintenance');
    }
    await next();
  };
}

/** Counts the call against one of the limits. `subject` is the key or login whose calls are counted together. */
export async function checkRate(
  ctx: Context,
  { obapi }: Bank,
  limit: Exclude<keyof RateLimits, 'windowSeconds'>,
  subject = '',
): Promise<void> {
  const { [limit]: most, windowSeconds } = await obapi.settings.read();
  const wait = await obapi.counters.count(`${limit} ${subject}`, most, windowSeconds);
  if (wait === undefined) return;
  ctx.set('retry-after', String(wait));
  throw new ObapiError(
    'RATE_LIMIT_EXCEEDED',
    `The limit ${limit}, of ${most} in ${windowSeconds} seconds, is used up. POST /control/v1/obapi/rate-limits changes it`,
  );
}

async function presentedKey(ctx: Context, bank: Bank): Promise<{ key: ApiKey; customer: Customer }> {
  const apikey = /^Bearer +(.+)$/i.exec(ctx.get('authorization'))?.[1];
  if (apikey === undefined) {
    throw new ObapiError('MISSING_TOKEN', `The Authorization header must be Bearer and an API key. ${SIGN_IN}`);
  }
  const key = await bank.obapi.keys.find(apikey);
  const customer = key && (await bank.customers.find(key.username));
  if (key === undefined || customer === undefined) {
    throw new ObapiError('INVALID_TOKEN', `The bank holds no such API key. ${SIGN_IN}`);
  }
  if (key.expiresAt <= (await bank.clock.now())) {
    throw new ObapiError('EXPIRED_TOKEN', `The API key expired at ${formatDateTime(key.expiresAt)}. ${SIGN_IN}`);
  }
  return { key, customer };
}

/** The customer whose key the request bears, if that key may make this call now. */
export async function admit(ctx: Context, bank: Bank, permission: ObapiPermission): Promise<Customer> {
  const { key, customer } = await presentedKey(ctx, bank);
  await checkRate(ctx, bank, 'perKey', key.digest);
  if (!key.permissions.includes(permission)) {
    throw new ObapiError(
      'INSUFFICIENT_PERMISSIONS',
      `This call needs the permission ${permission}, but the API key has: ${key.permissions.join(', ') || 'none'}`,
    );
  }
  return customer;
}
