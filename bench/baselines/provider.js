// oidc-provider in its own Koa app, with FAPI on, its in-memory store and its own sign-in and consent forms.
import { createPrivateKey, createPublicKey, X509Certificate } from 'node:crypto';
import Provider from 'oidc-provider';
import { listen, port, read } from './server.js';

const { signingKid, redirectUris } = JSON.parse(read('tpp/tpp.json'));
const { subject } = new X509Certificate(read('tpp/transport.pem'));
const client = {
  redirect_uris: redirectUris.slice(0, 1),
  grant_types: ['client_credentials', 'authorization_code', 'refresh_token', 'implicit'],
  response_types: ['code id_token'],
  id_token_signed_response_alg: 'PS256',
  tls_client_certificate_bound_access_tokens: true,
  jwks: { keys: [{ ...createPublicKey(read('tpp/signing.pem')).export({ format: 'jwk' }), kid: signingKid }] },
};

// As in the bank, a connection's certificate is read once.
const certificates = new WeakMap();
function getCertificate({ socket }) {
  if (!certificates.has(socket)) certificates.set(socket, socket.getPeerX509Certificate());
  return certificates.get(socket);
}

const provider = new Provider(`https://localhost:${port}`, {
  jwks: { keys: [createPrivateKey(read('bank/signing.key')).export({ format: 'jwk' })] },
  cookies: { keys: ['benchmark'] },
  scopes: ['openid', 'accounts'],
  responseTypes: ['code id_token'],
  clientAuthMethods: ['tls_client_auth', 'private_key_jwt'],
  issueRefreshToken: () => true,
  clients: [
    {
      ...client,
      client_id: 'tls_client_auth',
      token_endpoint_auth_method: 'tls_client_auth',
      tls_client_auth_subject_dn: subject,
    },
    { ...client, client_id: 'private_key_jwt', token_endpoint_auth_method: 'private_key_jwt' },
  ],
  features: {
    fapi: { enabled: true, profile: '1.0 Final' },
    clientCredentials: { enabled: true },
    requestObjects: { enabled: true, requireSignedRequestObject: true },
    mTLS: {
      enabled: true,
      certificateBoundAccessTokens: true,
      tlsClientAuth: true,
      getCertificate,
      certificateAuthorized: ({ socket }) => socket.authorized,
      certificateSubjectMatches: (ctx, _property, expected) => getCertificate(ctx).subject === expected,
    },
  },
});
listen(provider.callback());
