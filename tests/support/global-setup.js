import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One scratch folder for the run. Its PKI is shared, because making keys is the slow part of a first start. */
export default function setUp() {
  process.env.SANDBANK_TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'sandbank-test-'));
}
