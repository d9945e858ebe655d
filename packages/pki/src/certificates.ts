import { createHash, X509Certificate } from 'node:crypto';
import { formatName, parseName, type DistinguishedName } from './distinguished-names';

export interface Certificate {
  x509: X509Certificate;
  subject: DistinguishedName;
  subjectDn: string;
  /** The SHA-1 thumbprint, which Open Banking uses as the key id. */
  kid: string;
  /** The SHA-256 thumbprint, to which tokens are bound. */
  thumbprint: string;
  validFrom: number;
  validTo: number;
}

/** Node prints one attribute a line, most general first, and nothing at all for an empty name. */
export function nameFromLines(lines: string | undefined): DistinguishedName {
  return parseName((lines ?? '').split('\n').reverse().join(',')) ?? [];
}

export function readCertificate(source: X509Certificate | string): Certificate {
  const x509 = typeof source === 'string' ? new X509Certificate(source) : source;
  const subject = nameFromLines(x509.subject);
  return {
    x509,
    subject,
    subjectDn: formatName(subject),
    kid: createHash('sha1').update(x509.raw).digest('base64url'),
    thumbprint: createHash('sha256').update(x509.raw).digest('base64url'),
    validFrom: Date.parse(x509.validFrom),
    validTo: Date.parse(x509.validTo),
  };
}

/** The DER of each PEM block with this label, however the text was wrapped or indented. */
export function pemBlocks(text: string, label: string): Buffer[] {
  const blocks = text.matchAll(new RegExp(`-----BEGIN (?:NEW )?${label}-----([^-]*)-----END`, 'g'));
  return Array.from(blocks, ([, base64 = '']) => Buffer.from(base64.replace(/\s/g, ''), 'base64'));
}
