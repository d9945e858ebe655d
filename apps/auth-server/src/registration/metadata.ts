import { Type, type Static } from '@sinclair/typebox';
import type { Client, Profile } from '@sandbank/bank';
import { ownerProblem, type SoftwareStatement } from '@sandbank/directory';
import { parseName, sameName, type Certificate } from '@sandbank/pki';
import { conform, OneOf, quote, redirectUriProblem, scopesOfRoles, Text } from '@sandbank/standard';
import { invalidMetadata, RegistrationError } from './errors';

const Requested = Type.Object({
  redirect_uris: Type.Optional(Type.Array(Type.String())),
  token_endpoint_auth_method: Type.String(),
  token_endpoint_auth_signing_alg: Type.Optional(Type.String()),
  tls_client_auth_subject_dn: Type.Optional(Text(512)),
  grant_types: Type.Array(OneOf(['client_credentials', 'authorization_code', 'refresh_token']), { minItems: 1 }),
  response_types: Type.Optional(Type.Array(OneOf(['code', 'code id_token']))),
  scope: Type.Optional(Type.String({ maxLength: 256 })),
  application_type: OneOf(['web', 'mobile', 'native']),
  id_token_signed_response_alg: OneOf(['PS256']),
  request_object_signing_alg: Type.String(),
  software_statement: Type.String(),
});
type Requested = Static<typeof Requested>;

const unique = <T>(items: readonly T[]): T[] => [...new Set(items)];

function checkOffered(requested: Requested, profile: Profile): void {
  const offered = {
    token_endpoint_auth_method: profile.clientAuthentication,
    token_endpoint_auth_signing_alg: profile.signingAlgorithms,
    request_object_signing_alg: profile.signingAlgorithms,
  };
  for (const [name, values] of Object.entries<string[]>(offered)) {
    const value = requested[name as keyof typeof offered];
    if (value !== undefined && !values.includes(value)) {
      throw invalidMetadata(`${name} is ${quote(value)}, but this bank supports ${values.join(', ')}`);
    }
  }
  if (requested.token_endpoint_auth_method === 'private_key_jwt' && !requested.token_endpoint_auth_signing_alg) {
    throw invalidMetadata('token_endpoint_auth_signing_alg is required with private_key_jwt');
  }
  if (requested.grant_types.includes('refresh_token') && !requested.grant_types.includes('authorization_code')) {
    throw invalidMetadata('grant_types has refresh_token, which needs authorization_code too');
  }
}

/** DCR 3.3, redirect_uris: all that the software statement lists, or some of them. */
function redirectUrisOf({ redirect_uris }: Requested, statement: SoftwareStatement, profile: Profile): string[] {
  const uris = unique(redirect_uris ?? statement.redirectUris);
  if (uris.length === 0)
    throw new RegistrationError('invalid_redirect_uri', 'redirect_uris must hold at least one URI');
  for (const uri of uris) {
    const problem = statement.redirectUris.includes(uri)
      ? redirectUriProblem(uri, profile.registration.allowLoopbackRedirects)
      : `is not among the software statement's: ${statement.redirectUris.join(', ')}`;
    if (problem !== undefined)
      throw new RegistrationError('invalid_redirect_uri', `The redirect URI ${quote(uri)} ${problem}`);
  }
  return uris;
}

/** The roles bound the scopes. Without a scope the client gets all that they allow, and `openid` always. */
function scopeOf({ scope = '' }: Requested, { roles }: SoftwareStatement): string {
  const allowed = scopesOfRoles(roles);
  const asked = scope.split(' ').filter(Boolean);
  const stray = asked.find((name) => !allowed.includes(name));
  if (stray !== undefined) {
    throw invalidMetadata(
      `scope has ${quote(stray)}, but the roles ${roles.join(', ')} allow only: ${allowed.join(' ')}`,
    );
  }
  return (asked.length === 0 ? allowed : unique(asked.includes('openid') ? asked : ['openid', ...asked])).join(' ');
}

/** A new client names the certificate that it presents. An update may name another of the same TPP, to move to it. */
function checkSubjectDn(requested: Requested, statement: SoftwareStatement, presented: Certificate | undefined): void {
  const { tls_client_auth_subject_dn: text, token_endpoint_auth_method: method } = requested;
  if ((method === 'tls_client_auth') !== (text !== undefined)) {
    throw invalidMetadata(
      `tls_client_auth_subject_dn ${text === undefined ? 'is required' : 'must be left out'} with ${method}`,
    );
  }
  if (text === undefined) return;
  const name = parseName(text);
  if (name === undefined)
    throw invalidMetadata(`tls_client_auth_subject_dn is ${quote(text)}, which is not a distinguished name`);
  if (presented && !sameName(name, presented.subject)) {
    throw invalidMetadata(
      `tls_client_auth_subject_dn is ${text}, but the client certificate's subject is ${presented.subjectDn}`,
    );
  }
  const problem = ownerProblem(name, statement.tpp);
  if (problem !== undefined) throw invalidMetadata(`tls_client_auth_subject_dn ${problem}`);
}

/** The values to register. Claims that the standard does not define are ignored, as it allows. */
export function checkMetadata(
  claims: unknown,
  statement: SoftwareStatement,
  profile: Profile,
  presented: Certificate | undefined,
): Client['metadata'] {
  const requested = conform(Requested, claims, invalidMetadata);
  checkOffered(requested, profile);
  checkSubjectDn(requested, statement, presented);
  return {
    redirect_uris: redirectUrisOf(requested, statement, profile),
    token_endpoint_auth_method: requested.token_endpoint_auth_method,
    token_endpoint_auth_signing_alg: requested.token_endpoint_auth_signing_alg,
    tls_client_auth_subject_dn: requested.tls_client_auth_subject_dn,
    grant_types: unique(requested.grant_types),
    response_types: requested.response_types?.length ? unique(requested.response_types) : ['code id_token'],
    scope: scopeOf(requested, statement),
    application_type: requested.application_type,
    id_token_signed_response_alg: requested.id_token_signed_response_alg,
    request_object_signing_alg: requested.request_object_signing_alg,
    software_statement: requested.software_statement,
  };
}
