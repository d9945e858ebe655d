import { Type } from '@sinclair/typebox';
import { defaultRedirectUris, type Directory, type Software } from '@sandbank/directory';
import { CLOSED, OneOf, quote, Refusal, ROLES, Text } from '@sandbank/standard';
import { route, type Route } from '../route';

const Csr = Type.Optional(Text(20_000));
const CERTIFICATE_OPTIONS = {
  expired: Type.Optional(Type.Boolean()),
  subjectStyle: Type.Optional(OneOf(['obwac', 'legacy'])),
};

const Enrolment = Type.Object(
  {
    // The name becomes the certificate's O attribute, which X.509 limits to 64 characters.
    name: Type.Optional(
      Type.String({ maxLength: 64, pattern: '^(?=.*\\S)[^\\p{Cc}\\p{Cs}]+$', title: 'one line of text' }),
    ),
    roles: Type.Optional(Type.Array(OneOf(ROLES), { minItems: 1, maxItems: 10 })),
    redirectUris: Type.Optional(Type.Array(Text(256), { minItems: 1, maxItems: 50 })),
    transportCsr: Csr,
    signingCsr: Csr,
    ...CERTIFICATE_OPTIONS,
  },
  CLOSED,
);

async function softwareOf(directory: Directory, softwareId = ''): Promise<Software> {
  const software = await directory.find(softwareId);
  if (software === undefined) throw new Refusal(404, `No enrolled TPP has the software id ${quote(softwareId)}`);
  return software;
}

export const TPP_ROUTES: Route[] = [
  route({
    route: 'POST /tpps',
    body: Enrolment,
    status: 201,
    handle: ({ bank, directory, body }) => {
      const { name = 'Example TPP', roles = ROLES, transportCsr, signingCsr, expired, subjectStyle } = body;
      const redirectUris = body.redirectUris ?? defaultRedirectUris(bank.profile.registration.allowLoopbackRedirects);
      // Whether the bank accepts a URI is for registration to say, so that its refusals can be tested.
      const stray = redirectUris.find((uri) => !URL.canParse(uri));
      if (stray !== undefined) throw new Refusal(400, `redirectUris has ${quote(stray)}, which is not an absolute URL`);
      return directory.enrol(
        { name: name.trim(), roles: [...new Set(roles)], redirectUris },
        {
          transport: { csr: transportCsr, expired, subjectStyle },
          signing: { csr: signingCsr, expired, subjectStyle },
        },
      );
    },
  }),

  route({
    route: 'GET /tpps',
    handle: async ({ directory }) => {
      const tpps = [];
      for (const software of await directory.list()) {
        const certificates = await directory.certificatesOf(software.softwareId);
        tpps.push({ ...software, jwksUri: directory.keyStoreUrl(software), certificates });
      }
      return { tpps };
    },
  }),

  route({
    route: 'POST /tpps/:softwareId/certificates',
    body: Type.Object({ purpose: OneOf(['transport', 'signing']), csr: Csr, ...CERTIFICATE_OPTIONS }, CLOSED),
    status: 201,
    handle: async ({ directory, params, body }) =>
      directory.issueCertificate(await softwareOf(directory, params.softwareId), body.purpose, body),
  }),

  route({
    route: 'POST /tpps/:softwareId/ssa',
    status: 201,
    handle: async ({ directory, params }) => ({
      ssa: await directory.issueStatement(await softwareOf(directory, params.softwareId)),
    }),
  }),

  route({
    route: 'POST /certificates/:kid/revoke',
    handle: ({ directory, params }) => directory.revoke(params.kid ?? ''),
  }),
];
