import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractText } from 'unpdf';
import { useBank } from '../support/bank';
import { run } from '../support/cli';
import { samplesIn } from '../support/docs';
import { scratchFolder } from '../support/needs';

const bank = useBank();
const [signIn, steer, ...untested] = samplesIn('obapi.md', 'sh');

/** Runs a sample as written, but for the address of the bank. */
async function shell(sample) {
  const cwd = scratchFolder();
  const script = sample.replaceAll('http://localhost:9446', bank.sandbox.origins.control);
  expect(await run('bash', ['-e', '-o', 'pipefail', '-c', script], { cwd })).toMatchObject({ code: 0, stderr: '' });
  return cwd;
}

test('the first sample signs in with openssl, and downloads an invoice', async () => {
  const pdf = new Uint8Array(readFileSync(join(await shell(signIn), 'invoice.pdf')));
  expect((await extractText(pdf, { mergePages: true })).text).toContain('Monthly account fee');
});

test('the last sample steers OBAPI', async () => {
  await shell(steer);
  expect((await bank.control.obapi.status()).rateLimits).toMatchObject({ perKey: 5, windowSeconds: 10 });
  expect(await bank.control.faults()).toHaveLength(1);
  expect(untested).toEqual([]);
});
