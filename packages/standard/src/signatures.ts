/** The members that Open Banking adds to the header of an `x-jws-signature`. */
export const SIGNATURE_CLAIMS = {
  iat: 'http://openbanking.org.uk/iat',
  iss: 'http://openbanking.org.uk/iss',
  tan: 'http://openbanking.org.uk/tan',
} as const;

export const SIGNATURE_HEADER = 'x-jws-signature';
export const TRUST_ANCHOR = 'openbanking.org.uk';

export function criticalMembers(isUnencoded: boolean): string[] {
  return [...(isUnencoded ? ['b64'] : []), ...Object.values(SIGNATURE_CLAIMS)];
}

/** The header of a message signed now, without its `alg` and `kid`. Up to v3.1.3 the body was signed unencoded. */
export function signatureHeader(
  issuer: string,
  contentType = 'application/json',
  isUnencoded = false,
): Record<string, unknown> {
  return {
    ...(isUnencoded && { b64: false }),
    typ: 'JOSE',
    cty: contentType,
    [SIGNATURE_CLAIMS.iat]: Math.floor(Date.now() / 1000),
    [SIGNATURE_CLAIMS.iss]: issuer,
    [SIGNATURE_CLAIMS.tan]: TRUST_ANCHOR,
    crit: criticalMembers(isUnencoded),
  };
}
