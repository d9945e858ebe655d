import type { RouterMiddleware } from '@koa/router';
import { requireClientCertificate } from '@sandbank/http';
import { permits, type Requests, type Wire } from '@sandbank/standard';
import type { Endpoint, ResourceDependencies, View } from './endpoint';
import { checkAccess } from './guards/access';
import { readBody } from './guards/body';
import { checkHeaders } from './guards/headers';

/** The way of every request: certificate, token, consent, headers, body, handler, presenter. */
export function serve(
  endpoint: Endpoint,
  wire: Wire,
  { bank, directory, origins }: ResourceDependencies,
): RouterMiddleware {
  return async (ctx) => {
    const certificate = await requireClientCertificate(ctx, directory);
    const { clientId, consent } = await checkAccess(endpoint, bank, ctx.get('authorization'), certificate);
    checkHeaders(ctx, endpoint);
    const body = (endpoint.body && (await readBody(ctx, endpoint.body, wire, bank))) as Requests[keyof Requests];

    const caller = { clientId, version: wire.version };
    const result = await endpoint.handle({ bank, caller, consent, params: ctx.params, query: ctx.query, body });
    if (endpoint.present === undefined) {
      ctx.status = 204;
      return;
    }
    const view: View = {
      wire,
      url: new URL(origins.api + ctx.url),
      allows: (permission) => consent?.kind === 'accounts' && permits(consent.terms.permissions, permission),
    };
    ctx.status = ctx.method === 'POST' ? 201 : 200;
    ctx.body = endpoint.present(result, view);
  };
}
