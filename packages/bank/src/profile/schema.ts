import { Type, type Static } from '@sinclair/typebox';
import { ACCOUNT_SCHEMES, CLOSED, OneOf, PERMISSIONS, Text, VERSIONS, type Permission } from '@sandbank/standard';

const SOME = { minItems: 1, uniqueItems: true };
const Path = Type.String({ pattern: '^(/[\\w.~-]+)+$', title: 'a path such as /oauth/token' });
const SECONDS = { minimum: 1, maximum: 100 * 365 * 86_400 };
const Seconds = Type.Integer(SECONDS);

const Instrument = Type.Object(
  {
    reach: OneOf(['domestic', 'international', 'sepa']),
    settlesAfter: Seconds,
    charge: Type.Optional(Type.Integer({ minimum: 0, maximum: 1e9 })),
    cutOff: Type.Optional(Type.String({ pattern: '^([01]\\d|2[0-3]):[0-5]\\d$', title: 'a time such as 17:00' })),
  },
  CLOSED,
);
export type Instrument = Static<typeof Instrument>;

export const Profile = Type.Object(
  {
    name: Text(40),
    bankName: Text(35),
    versions: Type.Array(OneOf(VERSIONS), SOME),
    paths: Type.Object(
      {
        authorize: Path,
        jwks: Path,
        token: Path,
        par: Path,
        register: Path,
        revoke: Path,
        introspect: Path,
        userinfo: Path,
      },
      CLOSED,
    ),
    clientAuthentication: Type.Array(OneOf(['tls_client_auth', 'private_key_jwt']), SOME),
    signingAlgorithms: Type.Array(OneOf(['PS256', 'ES256']), SOME),
    registration: Type.Object(
      { allowLoopbackRedirects: Type.Boolean(), maxSsaAgeDays: Type.Integer({ minimum: 1 }) },
      CLOSED,
    ),
    lifetimes: Type.Object(
      {
        authorizationCode: Seconds,
        accessToken: Seconds,
        clientCredentialsToken: Seconds,
        idToken: Seconds,
        refreshToken: Type.Unsafe<number | null>({ type: ['integer', 'null'], ...SECONDS }),
        customerDecision: Seconds,
      },
      CLOSED,
    ),
    permissions: Type.Unsafe<'all' | Permission[]>({
      if: { type: 'string' },
      then: OneOf(['all']),
      else: Type.Array(OneOf(PERMISSIONS), SOME),
    }),
    schemes: Type.Array(OneOf(ACCOUNT_SCHEMES), SOME),
    pageSize: Type.Integer({ minimum: 25, maximum: 1000 }),
    payments: Type.Object(
      {
        instruments: Type.Unsafe<Record<string, Instrument | null>>({
          type: 'object',
          additionalProperties: { ...Instrument, type: ['object', 'null'] },
        }),
        afterCutOff: OneOf(['reject', 'next-working-day']),
        quoteLifetime: Seconds,
      },
      CLOSED,
    ),
    trustAnchors: Type.Array(Text(253), SOME),
  },
  CLOSED,
);

/** How one bank reads the standard. config/profiles/standard.yaml explains each setting. */
export type Profile = Static<typeof Profile>;
