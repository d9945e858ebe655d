import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { scratchFolder } from './needs';

export function profileFile(settings) {
  const file = join(scratchFolder(), 'own.yaml');
  writeFileSync(file, stringify(settings));
  return file;
}

export const basic = (id, secret) => ({ authorization: `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}` });

/** Posts a registration, and gives the reply whatever it is. */
export async function tryRegistering(tpp, claims, type = 'application/jwt') {
  const body = typeof claims === 'string' ? claims : await tpp.registrationRequest(claims);
  return tpp.connection.send(tpp.discovery.registration_endpoint, {
    headers: { 'content-type': type, accept: 'application/json' },
    body,
  });
}

/** The authorize URL without one of its outer parameters. */
export function without(url, name) {
  const changed = new URL(url);
  changed.searchParams.delete(name);
  return changed.href;
}
