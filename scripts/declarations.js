// Writes the test kit's types as one file, for both module systems.
import { writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';

const entry = { filePath: 'apps/sandbank/src/kit/index.ts', output: { noBanner: true, exportReferencedTypes: false } };
const [declarations] = generateDtsBundle([entry], { preferredConfigPath: 'scripts/tsconfig.kit.json' });
for (const name of ['index.d.ts', 'index.d.cts']) writeFileSync(`dist/${name}`, declarations);
