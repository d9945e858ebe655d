import type { Signer } from '@sandbank/directory';
import { privateJwk } from '@sandbank/pki';
import { API_SCOPES } from '@sandbank/standard';
import Provider, { type ClientAuthMethod, type Configuration } from 'oidc-provider';
import type { AuthDependencies } from '../dependencies';
import { autoApprove } from '../interaction/auto-approval';
import { renderErrorPage } from '../pages/render';
import { createAdapter } from './adapter';
import { ACR_VALUES, checkAuthorizationRequest, INTENT_CLAIM, intentIdOf } from './authorization-request';
import { checkCertificateOwner, mutualTls, OWNER_METADATA } from './client-certificate';
import { explain } from './explain';
import {
  accessTokenLifetime,
  checkTokenScope,
  findSubject,
  FOR_EVER,
  isUsable,
  needsRefreshToken,
  REFRESH_EXPIRY_CLAIM,
  refreshTokenLifetime,
} from './subject';

const BROWSER_ROUTES = new Set(['authorization', 'resume']);
const ISSUER_ROUTES = new Set([...BROWSER_ROUTES, 'jwks']);

// Longer than a customer has to decide, so that one who comes back late can still be sent to the TPP with an error.
const INTERACTION_GRACE = 86_400;

function features({ bank }: AuthDependencies): Configuration['features'] {
  return {
    fapi: { enabled: true, profile: '1.0 Final' },
    mTLS: mutualTls,
    requestObjects: { enabled: true, requireSignedRequestObject: true },
    claimsParameter: { enabled: true },
    jwtResponseModes: { enabled: true },
    pushedAuthorizationRequests: { enabled: true },
    clientCredentials: { enabled: true },
    revocation: { enabled: true, allowedPolicy: (_ctx, client, token) => token.clientId === client.clientId },
    introspection: {
      enabled: true,
      allowedPolicy: async (_ctx, client, token) => token.clientId === client.clientId && isUsable(bank, token),
    },
    // TPPs ask for the intent id under claims.userinfo as well, which is refused unless this endpoint exists.
    userinfo: { enabled: true },
    devInteractions: { enabled: false },
    dPoP: { enabled: false },
    resourceIndicators: { enabled: false },
    rpInitiatedLogout: { enabled: false },
  };
}

function configuration(dependencies: AuthDependencies, keys: Signer[]): Configuration {
  const { bank, directory, keyStores, origins } = dependencies;
  const { paths, lifetimes, signingAlgorithms, clientAuthentication, bankName } = bank.profile;
  const { secret } = directory.authority.bank;
  return {
    adapter: createAdapter(dependencies),
    features: features(dependencies),
    jwks: { keys: keys.map(({ certificate, keyPem }) => privateJwk(certificate, keyPem, 'sig')) },
    routes: {
      authorization: paths.authorize,
      jwks: paths.jwks,
      token: paths.token,
      pushed_authorization_request: paths.par,
      revocation: paths.revoke,
      introspection: paths.introspect,
      userinfo: paths.userinfo,
    },
    discovery: { registration_endpoint: origins.token + paths.register },

    scopes: ['openid', ...API_SCOPES],
    claims: { openid: ['sub', 'acr', 'auth_time', INTENT_CLAIM, REFRESH_EXPIRY_CLAIM] },
    acrValues: ACR_VALUES,
    responseTypes: ['code id_token', 'code'],
    clientAuthMethods: clientAuthentication satisfies ClientAuthMethod[],
    enabledJWA: {
      idTokenSigningAlgValues: ['PS256'],
      authorizationSigningAlgValues: ['PS256'],
      requestObjectSigningAlgValues: signingAlgorithms,
      clientAuthSigningAlgValues: signingAlgorithms,
    },
    allowOmittingSingleRegisteredRedirectUri: false,
    // OpenID Connect requires POST at the authorization endpoint; the provider then insists on this cookie setting.
    enableHttpPostMethods: true,
    cookies: { keys: [secret], long: { sameSite: 'none' } },
    clientBasedCORS: () => false,

    extraClientMetadata: { properties: [OWNER_METADATA] },
    assertJwtClientAuthClaimsAndHeader: (ctx, _claims, _header, client) => checkCertificateOwner(ctx, client),
    // The provider fetches nothing but clients' key stores.
    fetch: async (url) =>
      Response.json({ keys: await keyStores.fetch(url instanceof Request ? url.url : url.toString()) }),

    // A validator runs whether or not its parameter was sent, and after all of the provider's own FAPI checks.
    extraParams: { [INTENT_CLAIM]: async (ctx) => autoApprove(ctx, bank, await checkAuthorizationRequest(ctx, bank)) },
    interactions: {
      url: async (_ctx, { uid, params }) => {
        await bank.consents.beginAuthorisation(intentIdOf(params));
        return `/interaction/${uid}`;
      },
    },
    findAccount: (ctx, consentId, token) => findSubject(ctx, bank, consentId, token),
    extraTokenClaims: checkTokenScope,
    expiresWithSession: () => false,
    issueRefreshToken: (ctx, client) => client.grantTypeAllowed('refresh_token') && needsRefreshToken(ctx),
    rotateRefreshToken: false,
    ttl: {
      AuthorizationCode: lifetimes.authorizationCode,
      AccessToken: (ctx) => accessTokenLifetime(ctx, lifetimes.accessToken),
      ClientCredentials: lifetimes.clientCredentialsToken,
      IdToken: lifetimes.idToken,
      RefreshToken: refreshTokenLifetime,
      Grant: FOR_EVER,
      Interaction: lifetimes.customerDecision + INTERACTION_GRACE,
      Session: 1,
    },

    renderError: (ctx, out, error) => {
      if (BROWSER_ROUTES.has(ctx.oidc.route)) renderErrorPage(ctx, bankName, explain(ctx, error), out.error);
      else ctx.body = out;
    },
  };
}

/** The provider's classes belong to one instance, so these changes reach no other bank in the process. */
function adaptClasses(provider: Provider, { origins }: AuthDependencies): void {
  // The provider would build its URLs from the Host header. Ours are fixed, and spread over two ports.
  provider.OIDCContext.prototype.urlFor = (name, parameters) =>
    (ISSUER_ROUTES.has(name) ? origins.issuer : origins.token) + provider.pathFor(name, parameters);

  // Registration has judged the redirect URIs already, by the profile's rule on loopback.
  const { Schema } = provider.Client as unknown as {
    Schema: { prototype: { invalidate: (message: string, code?: string) => void } };
  };
  const { invalidate } = Schema.prototype;
  Schema.prototype.invalidate = function (message, code) {
    if (code !== 'implicit-force-https' && code !== 'implicit-forbid-localhost') invalidate.call(this, message, code);
  };
}

export function createProvider(dependencies: AuthDependencies, keys: Signer[]): Provider {
  const provider = new Provider(dependencies.origins.issuer, configuration(dependencies, keys));
  adaptClasses(provider, dependencies);
  return provider;
}
