import { constants, createPublicKey, publicDecrypt } from 'node:crypto';
import { generateKey, keyToPem } from '@sandbank/pki';

let queue: Promise<unknown> = Promise.resolve();

/** Keys are made off the event loop and one at a time, which leaves Node's thread pool free for signing and files. */
export async function makeTmpkey(): Promise<{ tmpkey: string; publicKey: string }> {
  const made = queue.then(generateKey);
  queue = made.catch(() => undefined);
  const key = await made;
  return { tmpkey: keyToPem(key), publicKey: createPublicKey(key).export({ type: 'spki', format: 'pem' }).toString() };
}

/** The password, if it was encrypted with this public key's private half. */
export function decryptPassword(base64: string, publicKey: string): string | undefined {
  try {
    const key = { key: publicKey, padding: constants.RSA_PKCS1_PADDING };
    return publicDecrypt(key, Buffer.from(base64, 'base64')).toString();
  } catch {
    return undefined;
  }
}
