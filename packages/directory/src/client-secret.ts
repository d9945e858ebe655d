import { createHmac } from 'node:crypto';
import type { Authority } from './authority';

/**
 * The bank must be able to give a secret back, and to check a JWT against it. Deriving it from the certs folder keeps
 * it out of the database. DCR allows 36 characters.
 */
export function clientSecretOf({ bank }: Authority, clientId: string): string {
  return createHmac('sha256', bank.secret).update(`client secret ${clientId}`).digest('hex').slice(0, 36);
}
