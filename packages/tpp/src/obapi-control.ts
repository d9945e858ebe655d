import type { Request } from './connection';
import type { ObapiCustomer, ObapiKey, ObapiPermission, ObapiRateLimits, ObapiStatus } from './control-types';

/** The part of the control API that steers OBAPI. */
export class ObapiControl {
  constructor(private readonly call: <Body>(path: string, request?: Request) => Promise<Body>) {}

  status(): Promise<ObapiStatus> {
    return this.call('/obapi');
  }

  /** By default it has every permission. `expiresIn` is in seconds. */
  issueKey(customer: string, terms: { permissions?: ObapiPermission[]; expiresIn?: number } = {}): Promise<ObapiKey> {
    return this.call('/obapi/keys', { body: { customer, ...terms } });
  }

  startMaintenance(options: { retryAfter?: number } = {}): Promise<ObapiStatus> {
    return this.call('/obapi/maintenance', { body: options });
  }

  endMaintenance(): Promise<ObapiStatus> {
    return this.call('/obapi/maintenance', { method: 'DELETE' });
  }

  /** Every count starts again. */
  setRateLimits(limits: Partial<ObapiRateLimits>): Promise<ObapiStatus> {
    return this.call('/obapi/rate-limits', { body: limits });
  }

  requireCode(customer: string, requireCode = true): Promise<ObapiCustomer> {
    return this.call(`/obapi/customers/${encodeURIComponent(customer)}`, { body: { requireCode } });
  }

  /** The one-time code of the customer's newest preauth, if it needs one. */
  async code(customer: string): Promise<string | undefined> {
    return (await this.call<ObapiCustomer>(`/obapi/customers/${encodeURIComponent(customer)}`)).code;
  }
}
