import { randomUUID } from 'node:crypto';
import type { Role } from '@sandbank/standard';
import type { JWTPayload } from 'jose';
import { registrationIdOf } from './identity';

export const SSA_ISSUER = 'Sandbank Directory';

/** An enrolled TPP: one organisation with one piece of software. */
export interface Software {
  organisationId: string;
  softwareId: string;
  name: string;
  roles: Role[];
  redirectUris: string[];
}

export function defaultRedirectUris(withLoopback: boolean): string[] {
  return ['https://tpp.example/callback', ...(withLoopback ? ['http://localhost:3000/callback'] : [])];
}

/** Where a key store is hosted. Its owner is a piece of software, or the organisation itself. */
export function keyStoreUrl(origin: string, organisationId: string, owner: string, revoked = false): string {
  return `${origin}/directory/${organisationId}/${revoked ? 'revoked/' : ''}${owner}.jwks`;
}

/** The claims that the Open Banking Directory puts in a software statement. */
export function statementClaims(software: Software, origin: string): JWTPayload {
  const { organisationId, softwareId, name, roles } = software;
  return {
    iss: SSA_ISSUER,
    iat: Math.floor(Date.now() / 1000),
    jti: randomUUID(),
    software_environment: 'sandbox',
    software_mode: 'Test',
    software_id: softwareId,
    software_client_id: softwareId,
    software_client_name: name,
    software_client_description: `${name}, enrolled for testing`,
    software_version: '1.0',
    software_client_uri: 'https://tpp.example',
    software_redirect_uris: software.redirectUris,
    software_roles: roles,
    software_logo_uri: 'https://tpp.example/logo.png',
    software_policy_uri: 'https://tpp.example/privacy',
    software_tos_uri: 'https://tpp.example/terms',
    software_on_behalf_of_org: name,
    software_jwks_endpoint: keyStoreUrl(origin, organisationId, softwareId),
    software_jwks_revoked_endpoint: keyStoreUrl(origin, organisationId, softwareId, true),
    organisation_competent_authority_claims: {
      authority_id: 'OBGBR',
      registration_id: registrationIdOf(organisationId),
      status: 'Active',
      authorisations: [{ member_state: 'GB', roles }],
    },
    org_status: 'Active',
    org_id: organisationId,
    org_name: name,
    org_contacts: [{ name: 'Technical', email: 'technical@tpp.example', phone: '+441632960001', type: 'Technical' }],
    org_jwks_endpoint: keyStoreUrl(origin, organisationId, organisationId),
    org_jwks_revoked_endpoint: keyStoreUrl(origin, organisationId, organisationId, true),
  };
}
