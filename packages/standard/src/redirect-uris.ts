/** Whether a host name or address, bracketed or not, always means this machine. */
export function isLoopbackHost(host: string): boolean {
  return /^(?:(?:.+\.)?localhost\.?|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** DCR, redirect_uris: https and not localhost. Says what is wrong with the URI, if anything. */
export function redirectUriProblem(uri: string, allowLoopback: boolean): string | undefined {
  if (!/^https?:\/\/[!-~]+$/i.test(uri) || !URL.canParse(uri)) {
    return 'must be an absolute https URL in plain ASCII, such as https://tpp.example/callback';
  }
  if (uri.includes('#')) return 'must not have a fragment';
  const { protocol, hostname } = new URL(uri);
  if (isLoopbackHost(hostname)) return allowLoopback ? undefined : 'must not point at localhost';
  return protocol === 'https:' ? undefined : 'must use https';
}
