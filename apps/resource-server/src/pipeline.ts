import type { RouterMiddleware } from '@koa/router';
import { requireClientCertificate } from '@sandbank/http';
import { permits, type Requests, type Wire } from '@sandbank/standard';
import { Download, type Endpoint, type ResourceDependencies, type View } from './endpoint';
import { checkAccess } from './guards/access';
import { readBody } from './guards/body';
import { checkHeaders } from './guards/headers';

export const baseOf = ({ version }: Wire): string => `/open-banking/${version}`;

/** The way of every request: certificate, token, consent, headers, body, handler, presenter. */
export function serve(
  endpoint: Endpoint,
  wire: Wire,
  { bank, directory, origins }: ResourceDependencies,
): RouterMiddleware {
  return async (ctx) => {
    const certificate = await requireClientCertificate(ctx, directory);
    const { clientId, consent } = await checkAccess(
      endpoint,
      wire.version,
      bank,
      ctx.get('authorization'),
      certificate,
    );
    checkHeaders(ctx, endpoint);
    const body = (endpoint.body && (await readBody(ctx, endpoint.body, wire, bank))) as Requests[keyof Requests];

    await bank.catchUp();
    const caller = { clientId, version: wire.version };
    const result = await endpoint.handle({ bank, caller, consent, params: ctx.params, query: ctx.query, body });
    if (endpoint.present === undefined) {
      ctx.status = 204;
      return;
    }
    const view: View = {
      wire,
      url: new URL(origins.api + ctx.url),
      base: origins.api + baseOf(wire),
      allows: (permission) => consent?.kind === 'accounts' && permits(consent.terms.permissions, permission),
    };
    ctx.status = ctx.method === 'POST' ? 201 : 200;
    const presented = endpoint.present(result, view);
    if (presented instanceof Download) ctx.attachment(presented.name);
    ctx.body = presented instanceof Download ? presented.bytes : presented;
  };
}
