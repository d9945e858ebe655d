import { createPrivateKey, generateKeyPair, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import type { JWK } from 'jose';
import type { Certificate } from './certificates';

export const RSA_BITS = 2048;

export interface KeyedCertificate {
  certPem: string;
  keyPem: string;
}

/** The Open Banking Directory marks transport keys `tls`. */
export type KeyUse = 'sig' | 'tls';

export async function generateKey(): Promise<KeyObject> {
  return (await promisify(generateKeyPair)('rsa', { modulusLength: RSA_BITS })).privateKey;
}

export function keyToPem(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}

export function publicJwk({ x509, kid, thumbprint }: Certificate, use: KeyUse): JWK {
  const key = x509.publicKey.export({ format: 'jwk' });
  return { ...key, kid, use, x5c: [x509.raw.toString('base64')], x5t: kid, 'x5t#S256': thumbprint };
}

export function privateJwk(certificate: Certificate, keyPem: string, use: KeyUse): JWK {
  const key = createPrivateKey(keyPem).export({ format: 'jwk' });
  return { ...key, ...publicJwk(certificate, use), ...(use === 'sig' && { alg: 'PS256' }) };
}
