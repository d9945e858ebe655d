import { randomUUID } from 'node:crypto';
import { signDetached, signJwt } from '@sandbank/pki';
import { SIGNATURE_HEADER, signatureHeader } from '@sandbank/standard';
import { Connection, expectSuccess, type ConnectionOptions, type Reply, type Request } from './connection';
import type { BankInfo, EnrolledTpp } from './control-types';

export interface Discovery {
  issuer: string;
  jwks_uri: string;
  authorization_endpoint: string;
  token_endpoint: string;
  registration_endpoint: string;
  pushed_authorization_request_endpoint: string;
  revocation_endpoint: string;
  introspection_endpoint: string;
  token_endpoint_auth_methods_supported: string[];
}

export interface Registration {
  client_id: string;
  token_endpoint_auth_method: string;
  redirect_uris: string[];
  scope: string;
}

export interface Tokens {
  access_token: string;
  expires_in: number;
  scope?: string;
  refresh_token?: string;
  id_token?: string;
}

type Claims = Record<string, unknown>;

const secondsFromNow = (seconds: number): number => Math.floor(Date.now() / 1000) + seconds;

/** The response parameters of an authorization, from the fragment or the query. */
export function responseParameters(redirectUrl: string): Partial<Record<string, string>> {
  const { hash, search } = new URL(redirectUrl);
  return Object.fromEntries(new URLSearchParams(hash.slice(1) || search));
}

/** One piece of TPP software, talking to one bank. Wherever it takes `claims`, they override what it would send. */
export class Tpp {
  #registration?: Registration;

  private constructor(
    readonly bank: BankInfo,
    readonly credentials: EnrolledTpp,
    readonly connection: Connection,
    readonly discovery: Discovery,
  ) {}

  static async connect(bank: BankInfo, credentials: EnrolledTpp, options: ConnectionOptions = {}): Promise<Tpp> {
    const { certPem, keyPem } = credentials.transport;
    const connection = new Connection({ caPem: bank.caPem, certPem, keyPem, ...options });
    return new Tpp(bank, credentials, connection, expectSuccess(await connection.send<Discovery>(bank.discoveryUrl)));
  }

  get registration(): Registration {
    if (this.#registration === undefined) throw new Error('This TPP has not registered yet: call register() first');
    return this.#registration;
  }

  /** Act as a client that is already registered. */
  set registration(registration: Registration) {
    this.#registration = registration;
  }

  get #signer(): { keyPem: string; kid: string } {
    const { signing } = this.credentials;
    if (signing.keyPem === undefined)
      throw new Error('These credentials came from a CSR: add the private key as signing.keyPem');
    return signing as { keyPem: string; kid: string };
  }

  sign(claims: Claims): Promise<string> {
    return signJwt({ iat: secondsFromNow(0), exp: secondsFromNow(300), jti: randomUUID(), ...claims }, this.#signer);
  }

  /** The `x-jws-signature` of a body. */
  signMessage(body: string | Buffer, mediaType?: string, header: Claims = {}): Promise<string> {
    const { organisationId, softwareId } = this.credentials;
    return signDetached(
      Buffer.from(body),
      { ...signatureHeader(`${organisationId}/${softwareId}`, mediaType), ...header },
      this.#signer,
    );
  }

  registrationRequest(claims: Claims = {}): Promise<string> {
    const { softwareId, ssa, redirectUris, transport } = this.credentials;
    const method = claims.token_endpoint_auth_method ?? this.discovery.token_endpoint_auth_methods_supported[0];
    return this.sign({
      iss: softwareId,
      aud: this.bank.organisationId,
      software_statement: ssa,
      redirect_uris: redirectUris,
      grant_types: ['client_credentials', 'authorization_code', 'refresh_token'],
      response_types: ['code id_token', 'code'],
      application_type: 'web',
      id_token_signed_response_alg: 'PS256',
      request_object_signing_alg: 'PS256',
      token_endpoint_auth_method: method,
      ...(method === 'tls_client_auth'
        ? { tls_client_auth_subject_dn: transport.subjectDn }
        : { token_endpoint_auth_signing_alg: 'PS256' }),
      ...claims,
    });
  }

  async register(claims: Claims = {}): Promise<Registration> {
    const request = { headers: { 'content-type': 'application/jwt' }, body: await this.registrationRequest(claims) };
    this.registration = expectSuccess(
      await this.connection.send<Registration>(this.discovery.registration_endpoint, request),
    );
    return this.registration;
  }

  /** The form fields that authenticate this client. */
  async clientAuthentication(claims: Claims = {}): Promise<Record<string, string>> {
    const { client_id, token_endpoint_auth_method } = this.registration;
    if (token_endpoint_auth_method !== 'private_key_jwt') return { client_id };
    return {
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      client_assertion: await this.sign({
        iss: client_id,
        sub: client_id,
        aud: this.discovery.token_endpoint,
        ...claims,
      }),
    };
  }

  /** Posts a form to one of the authorization server's endpoints, as this client. */
  async postForm<Body>(url: string, fields: Record<string, string>): Promise<Reply<Body>> {
    return this.connection.send<Body>(url, {
      body: new URLSearchParams({ ...(await this.clientAuthentication()), ...fields }),
    });
  }

  async clientToken(scope: string): Promise<string> {
    const fields = { grant_type: 'client_credentials', scope };
    return expectSuccess(await this.postForm<Tokens>(this.discovery.token_endpoint, fields)).access_token;
  }

  requestObject(consentId: string, scope: string, claims: Claims = {}): Promise<string> {
    const { client_id, redirect_uris } = this.registration;
    return this.sign({
      iss: client_id,
      aud: this.discovery.issuer,
      nbf: secondsFromNow(0),
      client_id,
      response_type: 'code id_token',
      redirect_uri: redirect_uris[0],
      scope: `openid ${scope}`,
      state: randomUUID(),
      nonce: randomUUID(),
      claims: {
        id_token: {
          openbanking_intent_id: { value: consentId, essential: true },
          acr: { values: ['urn:openbanking:psd2:sca'], essential: true },
        },
      },
      ...claims,
    });
  }

  /** Where to send the customer. */
  async authorizeUrl(consentId: string, scope: string, claims: Claims = {}): Promise<string> {
    const { client_id, redirect_uris } = this.registration;
    const outer = { response_type: 'code id_token', redirect_uri: redirect_uris[0], scope: `openid ${scope}` };
    const query = new URLSearchParams({ client_id, request: await this.requestObject(consentId, scope, claims) });
    for (const [name, usual] of Object.entries(outer)) {
      const value = claims[name] ?? usual;
      if (typeof value === 'string') query.set(name, value);
    }
    return `${this.discovery.authorization_endpoint}?${query.toString()}`;
  }

  /** Turns the URL that the customer came back with into tokens. */
  async exchange(redirectUrl: string): Promise<Tokens> {
    const { code, error, error_description } = responseParameters(redirectUrl);
    if (code === undefined)
      throw new Error(`The bank sent no code, but ${error ?? 'no error'}: ${error_description ?? redirectUrl}`);
    const redirect_uri = this.registration.redirect_uris.find((uri) => redirectUrl.startsWith(uri)) ?? '';
    const fields = { grant_type: 'authorization_code', code, redirect_uri };
    return expectSuccess(await this.postForm<Tokens>(this.discovery.token_endpoint, fields));
  }

  /**
   * Calls the Open Banking APIs, by a path such as /v3.1/aisp/accounts or by a link from an earlier reply. Where the
   * standard wants a signature and an idempotency key, they are added unless `headers` has them.
   */
  async call<Body>(path: string, token: string | undefined, request: Request = {}): Promise<Reply<Body>> {
    const url = path.startsWith('/') ? `${this.bank.apiBaseUrl}/open-banking${path}` : path;
    const usual = { authorization: token && `Bearer ${token}`, 'x-fapi-interaction-id': randomUUID() };
    const { body, headers } = request;
    if (body === undefined || !/\/pisp\/|\/event-subscriptions/.test(url)) {
      return this.connection.send<Body>(url, { ...request, headers: { ...usual, ...headers } });
    }
    const content = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const type = headers?.['content-type'] ?? 'application/json';
    const signed = {
      'content-type': type,
      'x-idempotency-key': randomUUID(),
      [SIGNATURE_HEADER]: await this.signMessage(content, type.replace(/\s*;.*/, '')),
    };
    return this.connection.send<Body>(url, { ...request, body: content, headers: { ...usual, ...signed, ...headers } });
  }
}
