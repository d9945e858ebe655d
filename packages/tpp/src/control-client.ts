import type { IssuedCertificate, Purpose } from '@sandbank/pki';
import { Connection, expectSuccess, type Request } from './connection';
import type { Authorisation } from './customer-browser';
import { multipart } from './multipart';

export interface BankInfo {
  profile: string;
  now: string;
  issuer: string;
  discoveryUrl: string;
  apiBaseUrl: string;
  organisationId: string;
  trustAnchor: string;
  caPem: string;
}

export interface TppSummary {
  organisationId: string;
  softwareId: string;
  name: string;
  roles: string[];
  redirectUris: string[];
}

export type EnrolledTpp = TppSummary & Record<Purpose, IssuedCertificate> & { ssa: string };

export interface CertificateSummary {
  kid: string;
  purpose: Purpose;
  subjectDn: string;
  status: string;
}

export interface CustomerSummary {
  username: string;
  name: string;
  email: string;
  password: string;
  description: string;
  accounts: {
    accountId: string;
    currency: string;
    identifications: { schemeName: string; identification: string }[];
  }[];
}

export interface LoadedCustomers {
  customers: string[];
  accounts: number;
  transactions: number;
  notices: string[];
}

export interface Decision {
  customer: string;
  decision?: 'approve' | 'reject';
  accountIds?: string[];
}

/** The control API of a running bank. */
export class ControlClient {
  readonly #connection = new Connection();

  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  /** Calls a path under /control/v1, and throws unless it succeeds. */
  async call<Body>(path: string, request: Request = {}): Promise<Body> {
    const headers = { authorization: this.token && `Bearer ${this.token}`, ...request.headers };
    return expectSuccess(
      await this.#connection.send<Body>(new URL(`/control/v1${path}`, this.url).href, { ...request, headers }),
    );
  }

  info(): Promise<BankInfo> {
    return this.call('/info');
  }

  enrol(details: object = {}): Promise<EnrolledTpp> {
    return this.call('/tpps', { body: details });
  }

  async tpps(): Promise<(TppSummary & { certificates: CertificateSummary[] })[]> {
    return (await this.call<{ tpps: (TppSummary & { certificates: CertificateSummary[] })[] }>('/tpps')).tpps;
  }

  issueCertificate(softwareId: string, request: object): Promise<IssuedCertificate> {
    return this.call(`/tpps/${encodeURIComponent(softwareId)}/certificates`, { body: request });
  }

  issueSsa(softwareId: string): Promise<{ ssa: string }> {
    return this.call(`/tpps/${encodeURIComponent(softwareId)}/ssa`, { method: 'POST' });
  }

  revokeCertificate(kid: string): Promise<CertificateSummary> {
    return this.call(`/certificates/${encodeURIComponent(kid)}/revoke`, { method: 'POST' });
  }

  async customers(): Promise<CustomerSummary[]> {
    return (await this.call<{ customers: CustomerSummary[] }>('/customers')).customers;
  }

  /** Loads the content of a customers file: an object, or YAML or JSON text. */
  addCustomers(content: object | string): Promise<LoadedCustomers> {
    return this.call('/customers', { body: content });
  }

  /** Sends a customers file with its CSVs, each under the name that the file gives it. */
  async loadCustomers(
    file: string,
    csvPaths: ReadonlyMap<string, string> = new Map(),
    onProgress?: (line: string) => void,
  ): Promise<LoadedCustomers> {
    const csvs = Array.from(csvPaths, ([name, path]) => ({ field: encodeURIComponent(name), name, path }));
    const { headers, body } = multipart([{ field: 'customers', name: file, path: file }, ...csvs]);
    const decoder = new TextDecoder();
    let unfinished = '';
    let last: { progress?: string; result?: LoadedCustomers; problem?: { detail: string } } = {};
    const onChunk = (chunk: Buffer): void => {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) {
        last = JSON.parse(line) as typeof last;
        if (last.progress !== undefined) onProgress?.(last.progress);
      }
    };
    await this.call('/customers', { headers: { ...headers, accept: 'application/x-ndjson' }, body, onChunk });
    if (last.result !== undefined) return last.result;
    const [summary = 'The bank did not finish the load', ...details] = last.problem?.detail.split('\n') ?? [];
    throw Object.assign(new Error(summary), { details });
  }

  authorise(url: string, decision: Decision): Promise<Authorisation> {
    return this.call('/authorisations', { body: { url, ...decision } });
  }

  async revokeConsent(consentId: string): Promise<void> {
    await this.call(`/consents/${encodeURIComponent(consentId)}/revoke`, { method: 'POST' });
  }

  /** The consent's calls get 403 Reauthenticate until its customer has authorised it again. */
  async demandReauthentication(consentId: string): Promise<void> {
    await this.call(`/consents/${encodeURIComponent(consentId)}/reauthenticate`, { method: 'POST' });
  }

  /** A further signatory decides on a payment order. */
  async signPayment(paymentId: string, decision: 'approve' | 'reject' = 'approve'): Promise<void> {
    await this.call(`/payments/${encodeURIComponent(paymentId)}/authorisations`, { body: { decision } });
  }

  /** By an ISO 8601 duration such as P90D. */
  advanceClock(advance: string): Promise<{ now: string }> {
    return this.call('/clock', { body: { advance } });
  }
}
