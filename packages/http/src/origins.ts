/** Where TPPs reach the bank's four ports, as they appear in URLs that the bank hands out. */
export interface Origins {
  /** TLS without client certificates: discovery, the customer's pages, key stores. */
  issuer: string;
  /** Mutual TLS: tokens and registration. */
  token: string;
  /** Mutual TLS: the Open Banking APIs. */
  api: string;
  control: string;
}
