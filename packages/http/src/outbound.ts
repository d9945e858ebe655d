import { lookup, type LookupAddress } from 'node:dns';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import https from 'node:https';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { rootCertificates } from 'node:tls';
import getRawBody from 'raw-body';

const TIME_LIMIT = 5000;
const SIZE_LIMIT = 512 * 1024;

// Link-local ranges hold cloud metadata services. Loopback and private ranges stay open: that is where TPPs test.
const FORBIDDEN = new BlockList();
FORBIDDEN.addSubnet('169.254.0.0', 16);
FORBIDDEN.addSubnet('fe80::', 10, 'ipv6');
FORBIDDEN.addAddress('fd00:ec2::254', 'ipv6');

export function isForbiddenAddress(address: string): boolean {
  const family = isIP(address);
  return family !== 0 && FORBIDDEN.check(address, family === 6 ? 'ipv6' : 'ipv4');
}

/** What can be told from the URL alone. The addresses behind a name are checked as the connection is made. */
export function outboundProblem(url: string): string | undefined {
  if (!URL.canParse(url)) return 'it is not a URL';
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'https:') return 'it must use https';
  return isForbiddenAddress(hostname.replace(/^\[|\]$/g, '')) ? 'it is a link-local address' : undefined;
}

const guardedLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, options, (error, found: string | LookupAddress[] | undefined, family) => {
    const addresses = typeof found === 'string' ? [found] : (found ?? []).map(({ address }) => address);
    const refusal = addresses.some(isForbiddenAddress) ? new Error(`${hostname} is a link-local address`) : null;
    callback(error ?? refusal, found ?? [], family);
  });
};

/** Fetches a document for the bank, within limits of time and size and without following redirects. */
export async function download(url: string, extraCas: readonly string[]): Promise<string> {
  const problem = outboundProblem(url);
  if (problem !== undefined) throw new Error(problem);
  const signal = AbortSignal.timeout(TIME_LIMIT);
  const request = https.get(url, {
    ca: [...rootCertificates, ...extraCas],
    lookup: guardedLookup,
    agent: false,
    signal,
  });
  // Once the response has begun, its own stream reports failures.
  request.on('error', () => undefined);
  try {
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    if (response.statusCode !== 200) throw new Error(`it answered ${response.statusCode ?? 0}, and only 200 will do`);
    return await getRawBody(response, { limit: SIZE_LIMIT, encoding: 'utf8' });
  } catch (error) {
    if (signal.aborted) throw new Error(`it did not answer within ${TIME_LIMIT / 1000} seconds`, { cause: error });
    const tooLarge = (error as { type?: string }).type === 'entity.too.large';
    throw tooLarge ? new Error(`it is larger than ${SIZE_LIMIT} bytes`) : error;
  } finally {
    request.destroy();
  }
}
