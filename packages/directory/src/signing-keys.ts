import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { generateKey, keyToPem, loadIssuing, readCertificate, replaceFile } from '@sandbank/pki';
import type { Store } from '@sandbank/store';
import type { Authority, Credential } from './authority';
import { DAY, validFor } from './identity';

const MOST_PUBLISHED = 3;
const LATEST = `select * from signing_keys order by sequence desc limit ${MOST_PUBLISHED}`;

export type Signer = Credential & { kid: string };

interface KeyRow {
  sequence: number;
  kid: string;
  retires_earlier: number;
}

/** The bank's own signing keys. Rotations are recorded in the database, so banks that share a PKI rotate apart. */
export class SigningKeys {
  readonly #loaded = new Map<string, Signer>();
  readonly #original: Signer;
  #last?: Signer;

  constructor(
    private readonly store: Store,
    private readonly authority: Authority,
  ) {
    this.#original = { ...authority.bank.signing, kid: authority.bank.signing.certificate.kid };
  }

  /** The key in use, then those before it that are still published. */
  async published(): Promise<[Signer, ...Signer[]]> {
    const rows = await this.store.lookUp<KeyRow>(LATEST);
    if (rows.length === 0) return [this.#original];
    const last = rows.findIndex(({ retires_earlier }) => retires_earlier);
    const rotated = await Promise.all(rows.slice(0, last < 0 ? undefined : last + 1).map(({ kid }) => this.#load(kid)));
    const [current = this.#original, ...earlier] = [...rotated, ...(last < 0 ? [this.#original] : [])].filter(
      (key) => key !== undefined,
    );
    return [current, ...earlier.slice(0, MOST_PUBLISHED - 1)];
  }

  async current(): Promise<Signer> {
    return (this.#last = (await this.published())[0]);
  }

  /** A refusal must be signed even when the database is what has failed. */
  currentOrLast(): Promise<Signer> {
    return this.current().catch(() => this.#last ?? this.#original);
  }

  async rotate(retiresEarlier: boolean): Promise<void> {
    const [{ issueCertificate }, key] = await Promise.all([loadIssuing(), generateKey()]);
    const { subject } = this.#original.certificate;
    const certPem = issueCertificate({
      kind: 'signing',
      subject,
      key,
      issuer: this.authority.issuing,
      ...validFor(10 * 365 * DAY),
    });
    const { kid } = readCertificate(certPem);
    await replaceFile(this.#path(kid, 'key'), keyToPem(key));
    await replaceFile(this.#path(kid, 'pem'), certPem);
    await this.store.table<KeyRow>('signing_keys').insert({ kid, retires_earlier: Number(retiresEarlier) });
  }

  #path(kid: string, extension: string): string {
    return join(this.authority.folder, `signing-${kid}.${extension}`);
  }

  /** Undefined where the database has outlived its certs folder. */
  async #load(kid: string): Promise<Signer | undefined> {
    if (!this.#loaded.has(kid) && existsSync(this.#path(kid, 'pem'))) {
      const [certPem, keyPem] = [
        await readFile(this.#path(kid, 'pem'), 'utf8'),
        await readFile(this.#path(kid, 'key'), 'utf8'),
      ];
      this.#loaded.set(kid, { certPem, keyPem, kid, certificate: readCertificate(certPem) });
    }
    return this.#loaded.get(kid);
  }
}
