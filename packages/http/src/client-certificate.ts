import { TLSSocket } from 'node:tls';
import { formatName, nameFromLines, readCertificate, RSA_BITS, type Certificate } from '@sandbank/pki';
import { formatDateTime, Refusal } from '@sandbank/standard';
import type { Context } from 'koa';

// Reading the peer's certificate is slow, and it cannot change during a connection.
const bySocket = new WeakMap<TLSSocket, Certificate>();

function socketOf({ req: { socket } }: Context): TLSSocket {
  if (socket instanceof TLSSocket) return socket;
  throw new Error('Client certificates exist on TLS ports only');
}

/** The certificate that the connection presented, whether or not it is trusted. */
export function presentedCertificate(ctx: Context): Certificate | undefined {
  const socket = socketOf(ctx);
  let certificate = bySocket.get(socket);
  if (certificate === undefined) {
    const x509 = socket.getPeerX509Certificate();
    if (x509 === undefined) return undefined;
    certificate = readCertificate(x509);
    bySocket.set(socket, certificate);
  }
  return certificate;
}

function whyUntrusted({ x509, validFrom, validTo }: Certificate, socket: TLSSocket): string | undefined {
  if (validTo < Date.now()) return `expired at ${formatDateTime(validTo)}`;
  if (validFrom > Date.now()) return `is not valid until ${formatDateTime(validFrom)}`;
  // OpenSSL's own minimum depends on the version of Node.
  const bits = x509.publicKey.asymmetricKeyDetails?.modulusLength ?? RSA_BITS;
  if (bits < RSA_BITS) return `has a ${bits}-bit key, but FAPI needs at least ${RSA_BITS} bits`;
  if (socket.authorized) return undefined;
  const cause = String(socket.authorizationError);
  if (cause === 'INVALID_PURPOSE')
    return 'is not for TLS clients: present the transport certificate, not the signing one';
  const issuer = formatName(nameFromLines(x509.issuer));
  return `is not trusted (${cause}): its issuer is ${issuer}. Enrol with "sandbank tpp create", or add that CA with --trust-ca`;
}

/** The connection's certificate, if it is trusted, in date and not revoked. Otherwise a 401 that says which it is not. */
export async function requireClientCertificate(
  ctx: Context,
  revocations: { isRevoked(kid: string): Promise<boolean> },
): Promise<Certificate> {
  const certificate = presentedCertificate(ctx);
  if (certificate === undefined) {
    throw new Refusal(
      401,
      'No client certificate was presented: this port needs mutual TLS with your transport certificate',
    );
  }
  const problem =
    whyUntrusted(certificate, socketOf(ctx)) ??
    ((await revocations.isRevoked(certificate.kid)) ? `was revoked (kid ${certificate.kid})` : undefined);
  if (problem !== undefined) throw new Refusal(401, `The client certificate ${certificate.subjectDn} ${problem}`);
  return certificate;
}
