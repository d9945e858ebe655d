import type { Client } from '@sandbank/bank';
import { errors, type Adapter, type AdapterFactory, type AdapterPayload } from 'oidc-provider';
import type { AuthDependencies } from '../dependencies';
import { OWNER_METADATA } from './client-certificate';

const nothing = (): Promise<undefined> => Promise.resolve(undefined);

/** Stores nothing and finds nothing. */
const FORGETFUL: Adapter = {
  upsert: nothing,
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
};

async function toProviderClient(client: Client, { directory }: AuthDependencies): Promise<AdapterPayload> {
  const { software_statement, ...metadata } = client.metadata;
  // Keys given inline are never cached, so a revocation in the built-in directory holds at once.
  const keys = client.keyStore.enrolledHere ? await directory.keysOf(client.keyStore.softwareId) : undefined;
  return {
    ...metadata,
    client_id: client.id,
    client_name: client.name,
    // Open Banking's "mobile" clients use https redirects too, so the provider's rules for native apps do not apply.
    application_type: 'web',
    response_types: metadata.grant_types.includes('authorization_code') ? metadata.response_types : [],
    authorization_signed_response_alg: 'PS256',
    tls_client_certificate_bound_access_tokens: true,
    [OWNER_METADATA]: client.tpp,
    ...(keys ? { jwks: { keys: keys.filter(({ use }) => use === 'sig') } } : { jwks_uri: client.keyStore.jwksUri }),
  } as AdapterPayload;
}

function artifactAdapter(kind: string, { bank: { artifacts } }: AuthDependencies): Adapter {
  return {
    ...FORGETFUL,
    upsert: (id, payload) => artifacts.save(kind, id, payload),
    async find(id) {
      const artifact = await artifacts.find([kind], id);
      return artifact && { ...artifact.payload, consumed: artifact.consumedAt };
    },
    // The provider checks and then consumes. Of two requests that both pass its check, only one gets past this.
    async consume(id) {
      if (await artifacts.consume(kind, id)) return;
      if (kind === 'PushedAuthorizationRequest') throw new errors.InvalidRequestUri('request_uri was already used');
      throw new errors.InvalidGrant('another request has just used this grant');
    },
    destroy: (id) => artifacts.destroy(kind, id),
    revokeByGrantId: (grantId) => artifacts.destroyOfGrant(kind, grantId),
  };
}

/** Keeps the provider's state in the bank's database. */
export function createAdapter(dependencies: AuthDependencies): AdapterFactory {
  const { clients, artifacts } = dependencies.bank;
  const special: Partial<Record<string, Adapter>> = {
    // Every consent needs its own authentication, so no session outlives a request.
    Session: FORGETFUL,
    Client: {
      ...FORGETFUL,
      async find(id) {
        const client = await clients.find(id);
        return client && toProviderClient(client, dependencies);
      },
    },
    // Checking and saving are one atomic claim.
    ReplayDetection: {
      ...FORGETFUL,
      async upsert(id, { exp = Infinity }) {
        if (await artifacts.claim('ClientAssertion', id, exp)) return;
        throw new errors.InvalidClientAuth(
          "the client assertion's jti was used before: sign a new assertion for each request",
        );
      },
    },
  };
  return (kind) => special[kind] ?? artifactAdapter(kind, dependencies);
}
