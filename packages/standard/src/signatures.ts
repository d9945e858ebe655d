/** The members that Open Banking adds to the header of an `x-jws-signature`. */
export const SIGNATURE_CLAIMS = {
  iat: 'http://openbanking.org.uk/iat',
  iss: 'http://openbanking.org.uk/iss',
  tan: 'http://openbanking.org.uk/tan',
} as const;

export const SIGNATURE_HEADER = 'x-jws-signature';
export const TRUST_ANCHOR = 'openbanking.org.uk';

/** The header of a message signed now, without its `alg` and `kid`. */
export function signatureHeader(issuer: string, contentType = 'application/json'): Record<string, unknown> {
  return {
    typ: 'JOSE',
    cty: contentType,
    [SIGNATURE_CLAIMS.iat]: Math.floor(Date.now() / 1000),
    [SIGNATURE_CLAIMS.iss]: issuer,
    [SIGNATURE_CLAIMS.tan]: TRUST_ANCHOR,
    crit: Object.values(SIGNATURE_CLAIMS),
  };
}
