import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { pemBlocks, readCertificate } from '@sandbank/pki';
import { decodeText, messageOf, SetupError } from '@sandbank/standard';
import type { JWK } from 'jose';
import { parseKeySet } from './key-stores';

/** Another directory whose software statements the bank accepts. */
export interface StatementIssuer {
  iss: string;
  /** The keys themselves, or the https URL of their store. */
  keys: JWK[] | string;
}

async function readCas(file: string): Promise<X509Certificate[]> {
  try {
    const bytes = await readFile(file);
    const isDer = bytes[0] === 0x30 && bytes[1] === 0x82;
    const certificates = (isDer ? [bytes] : pemBlocks(decodeText(bytes, 'latin1'), 'CERTIFICATE')).map(
      (der) => new X509Certificate(der),
    );
    if (certificates.length === 0) throw new Error('it holds no certificate');
    const leaf = certificates.find(({ ca }) => !ca);
    if (leaf !== undefined) throw new Error(`${readCertificate(leaf).subjectDn} is not a CA`);
    return certificates;
  } catch (error) {
    throw new SetupError(`--trust-ca ${file}: ${messageOf(error)}. Give a PEM or DER file of CA certificates.`);
  }
}

/** The user's own CAs, as PEM. */
export async function loadTrustedCas(files: readonly string[]): Promise<string[]> {
  const cas = (await Promise.all(files.map(readCas))).flat();
  // OpenSSL trusts a chain only as far as a root, and would refuse every client with a puzzling error.
  const orphan = cas.find((ca) => !cas.some((parent) => ca.checkIssued(parent)));
  if (orphan !== undefined) {
    const issuer = orphan.issuer.replaceAll('\n', ', ');
    throw new SetupError(
      `--trust-ca: ${readCertificate(orphan).subjectDn} is not a root. Add its issuer too: ${issuer}.`,
    );
  }
  return cas.map((ca) => ca.toString());
}

/** Reads `ISS=URL` or `ISS=FILE`. */
export async function loadStatementIssuer(setting: string): Promise<StatementIssuer> {
  try {
    const [, iss, source] = /^([^=]+)=(.+)$/.exec(setting) ?? [];
    if (iss === undefined || source === undefined) throw new Error('it has no "="');
    if (/^https:\/\//i.test(source)) return { iss, keys: new URL(source).href };
    if (source.includes('://')) throw new Error('a key store must use https');
    return { iss, keys: parseKeySet(decodeText(await readFile(source))) };
  } catch (error) {
    const advice = "Give the statements' iss, then =, then the https URL or the file of the issuer's JWKS";
    throw new SetupError(`--trust-ssa-issuer ${setting}: ${messageOf(error)}. ${advice}.`);
  }
}
