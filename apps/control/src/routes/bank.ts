import { Type } from '@sinclair/typebox';
import {
  CLOSED,
  formatDateTime,
  IsoDateTime,
  OneOf,
  parseDateTime,
  quote,
  Refusal,
  TRUST_ANCHOR,
} from '@sandbank/standard';
import { DateTime, Duration } from 'luxon';
import { route, type Route } from '../route';

function clockTarget({ advance, to }: { advance?: string; to?: string }): (now: number) => number {
  const stated = to === undefined ? undefined : parseDateTime(to);
  if (stated !== undefined && advance === undefined) return () => stated.at;
  if (advance === undefined || stated !== undefined) throw new Refusal(400, 'Give either advance or to');
  const duration = Duration.fromISO(advance);
  if (!duration.isValid || !/\d/.test(advance)) {
    throw new Refusal(400, `advance is ${quote(advance)}, but must be an ISO 8601 duration such as P90D or PT1H`);
  }
  return (now) => DateTime.fromMillis(now, { zone: 'utc' }).plus(duration).toMillis();
}

export const BANK_ROUTES: Route[] = [
  route({
    route: 'GET /info',
    handle: async ({ bank, directory: { authority }, origins }) => ({
      profile: bank.profile.name,
      now: formatDateTime(await bank.clock.now()),
      issuer: origins.issuer,
      discoveryUrl: `${origins.issuer}/.well-known/openid-configuration`,
      apiBaseUrl: origins.api,
      organisationId: authority.bank.organisationId,
      trustAnchor: TRUST_ANCHOR,
      caPem: authority.caPem,
    }),
  }),

  route({
    route: 'POST /consents/:consentId/revoke',
    handle: async ({ bank, params: { consentId = '' } }) => {
      await bank.consents.revoke(consentId);
      return { consentId, revoked: true };
    },
  }),

  route({
    route: 'POST /consents/:consentId/reauthenticate',
    handle: async ({ bank, params: { consentId = '' } }) => {
      await bank.consents.suspend(consentId);
      return { consentId, suspended: true };
    },
  }),
  route({
    route: 'POST /payments/:paymentId/authorisations',
    body: Type.Object({ decision: Type.Optional(OneOf(['approve', 'reject'])) }, CLOSED),
    handle: async ({ bank, params: { paymentId = '' }, body }) => {
      const { state, signing } = await bank.orders.sign(paymentId, body.decision ?? 'approve');
      return { paymentId, status: state.status, required: signing?.required, received: signing?.received };
    },
  }),
  route({
    route: 'POST /clock',
    body: Type.Object({ advance: Type.Optional(Type.String()), to: Type.Optional(IsoDateTime) }, CLOSED),
    handle: async ({ bank, body, doDueWork }) => {
      const now = await bank.clock.advance(clockTarget(body));
      await doDueWork();
      return { now: formatDateTime(now) };
    },
  }),
];
