/** Where TPPs reach the bank's four ports, as they appear in URLs that the bank hands out. */
export interface Origins {
  /** TLS without client certificates: discovery, the customer's pages, key stores, OBAPI. */
  issuer: string;
  /** Mutual TLS: tokens and registration. */
  token: string;
  /** Mutual TLS: the Open Banking APIs. */
  api: string;
  control: string;
}

/** On the issuer's port, everything under this is OBAPI's. */
export const OBAPI_ROOT = '/obapi';
export const OBAPI_PATH = `${OBAPI_ROOT}/v1`;
