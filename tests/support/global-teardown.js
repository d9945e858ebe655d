import { rmSync } from 'node:fs';

export default function tearDown() {
  rmSync(process.env.SANDBANK_TEST_SCRATCH, { recursive: true, force: true });
}
