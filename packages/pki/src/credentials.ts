import type { JWK } from 'jose';
import type { Files } from './key-files';

export const USE_OF = { transport: 'tls', signing: 'sig' } as const;
export type Purpose = keyof typeof USE_OF;

/** PKCS#12 demands a password. The file's mode is what protects the key. */
export const PKCS12_PASSWORD = 'sandbank';

/** A TPP's certificate as the directory hands it over. One made from a CSR comes without the private parts. */
export interface IssuedCertificate {
  certPem: string;
  keyPem?: string;
  kid: string;
  subjectDn: string;
  jwk: JWK;
  /** In base64. */
  pkcs12?: string;
  pkcs12Password?: string;
}

export function certificateFiles(purpose: Purpose, { certPem, keyPem, jwk, pkcs12 }: IssuedCertificate): Files {
  return {
    [`${purpose}.pem`]: certPem,
    [`${purpose}.jwk.json`]: `${JSON.stringify(jwk, null, 2)}\n`,
    ...(keyPem !== undefined && { [`${purpose}.key`]: keyPem }),
    ...(pkcs12 !== undefined && { [`${purpose}.p12`]: Buffer.from(pkcs12, 'base64') }),
  };
}
