import { isIP } from 'node:net';
import { mediaTypeOf } from '@sandbank/http';
import { isHttpDate, quote, Refusal, type Fault } from '@sandbank/standard';
import type { Context } from 'koa';
import type { Endpoint } from '../endpoint';

export const INTERACTION_ID = 'x-fapi-interaction-id';

const FAPI_HEADERS: Record<string, { expected: string; fits: (value: string) => boolean }> = {
  [INTERACTION_ID]: { expected: 'a UUID', fits: (value) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value) },
  'x-fapi-auth-date': { expected: 'an HTTP date such as Tue, 11 Sep 2012 19:43:31 GMT', fits: isHttpDate },
  'x-fapi-customer-ip-address': { expected: 'an IPv4 or IPv6 address', fits: (value) => isIP(value) !== 0 },
};

function checkMediaTypes(ctx: Context, endpoint: Endpoint): void {
  const { produces = 'application/json' } = endpoint;
  if (ctx.get('accept') !== '' && !ctx.accepts(`${produces}; charset=utf-8`)) {
    throw new Refusal(406, `Accept is ${quote(ctx.get('accept'))}, but this endpoint answers in ${produces}`);
  }
  const contentType = ctx.get('content-type');
  const isJson =
    mediaTypeOf(ctx) === 'application/json' && ['', 'utf-8', 'utf8'].includes(ctx.request.charset.toLowerCase());
  if (endpoint.body && contentType !== '' && !isJson) {
    throw new Refusal(415, `Content-Type is ${quote(contentType)}, but must be application/json, in UTF-8`);
  }
}

export function checkHeaders(ctx: Context, endpoint: Endpoint): void {
  checkMediaTypes(ctx, endpoint);
  const faults: Fault[] = [];
  if (endpoint.body && ctx.get('content-type') === '') {
    faults.push({
      code: 'Header.Missing',
      path: 'Content-Type',
      message: 'Content-Type is required: send application/json',
    });
  }
  for (const [name, { expected, fits }] of Object.entries(FAPI_HEADERS)) {
    const value = ctx.get(name);
    if (value !== '' && !fits(value)) {
      faults.push({
        code: 'Header.Invalid',
        path: name,
        message: `${name} is ${quote(value)}, but must be ${expected}`,
      });
    }
  }
  if (ctx.get('x-jws-signature') !== '') {
    faults.push({
      code: 'Signature.Unexpected',
      path: 'x-jws-signature',
      message: 'This endpoint takes no x-jws-signature',
    });
  }
  if (faults.length > 0) throw Refusal.of(400, faults);
}
