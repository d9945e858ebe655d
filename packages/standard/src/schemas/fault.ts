import { Optional, Type } from '@sinclair/typebox';
import { ERROR_CODES } from '../errors';
import { CLOSED, OneOf, Text } from './parts';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const CODES = Object.entries(ERROR_CODES).flatMap(([name, short]) => [`UK.OBIE.${name}`, name, short]);

/** What an injected fault does to a call. */
export interface FaultEffects {
  status?: number;
  /** A UK.OBIE code in the form of either version or, for the authorization server, an OAuth error. */
  errorCode?: string;
  retryAfter?: number;
  html?: boolean;
  delayMs?: number;
  drop?: boolean;
  loseReply?: boolean;
  badSignature?: boolean;
}

/** A fault to inject, as the control API and journey files both take it. */
export const FaultRequest = Type.Object(
  {
    match: Optional(
      Type.Object(
        {
          method: Optional(OneOf([...METHODS, ...METHODS.map((method) => method.toLowerCase())])),
          path: Optional(
            Type.String({ minLength: 1, maxLength: 500, description: 'The end of the path. A * stands for anything.' }),
          ),
          clientId: Optional(Text(256)),
          consentId: Optional(Text(256)),
        },
        CLOSED,
      ),
    ),
    times: Optional(Type.Integer({ minimum: 1, maximum: 1e9, default: 1 })),
    status: Optional(Type.Integer({ minimum: 400, maximum: 599 })),
    errorCode: Optional(
      Type.String({
        pattern: `^(${CODES.join('|').replaceAll('.', '\\.')}|[a-z]+(_[a-z]+)+)$`,
        title: 'a code such as UK.OBIE.Field.Invalid or U002, or an OAuth error such as invalid_grant',
      }),
    ),
    retryAfter: Optional(Type.Integer({ minimum: 0, maximum: 86_400, description: 'Seconds. Alone, it makes a 429.' })),
    html: Optional(Type.Boolean({ description: "Answer with a gateway's HTML page. Alone, it makes a 503." })),
    delayMs: Optional(Type.Integer({ minimum: 0, maximum: 600_000 })),
    drop: Optional(Type.Boolean({ description: 'Close the connection without doing the work.' })),
    loseReply: Optional(Type.Boolean({ description: 'Do the work, then close the connection or give the error.' })),
    badSignature: Optional(Type.Boolean({ description: 'Send an x-jws-signature that does not verify.' })),
  },
  CLOSED,
);
