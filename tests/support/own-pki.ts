import { generateKey, keyToPem, loadIssuing, parseName, publicJwk, readCertificate } from '@sandbank/pki';
import forge from 'node-forge';

/** A certificate that the bank's directory knows nothing of. Without an issuer it signs itself. */
export async function ownCertificate(kind, name, issuer, hosts) {
  const [{ issueCertificate }, key] = await Promise.all([loadIssuing(), generateKey()]);
  const keyPem = keyToPem(key);
  const validity = { validFrom: Date.now() - 60_000, validTo: Date.now() + 86_400_000 };
  const certPem = issueCertificate({
    kind,
    subject: parseName(name),
    key,
    issuer: issuer ?? { keyPem },
    hosts,
    ...validity,
  });
  const certificate = readCertificate(certPem);
  return {
    certPem,
    keyPem,
    kid: certificate.kid,
    subjectDn: certificate.subjectDn,
    jwk: publicJwk(certificate, 'sig'),
  };
}

export async function ownCsr() {
  const keyPem = keyToPem(await generateKey());
  const key = forge.pki.privateKeyFromPem(keyPem);
  const request = forge.pki.createCertificationRequest();
  request.publicKey = forge.pki.setRsaPublicKey(key.n, key.e);
  request.setSubject([{ shortName: 'CN', value: 'whatever the TPP wrote' }]);
  request.sign(key, forge.md.sha256.create());
  return { keyPem, csr: forge.pki.certificationRequestToPem(request) };
}
