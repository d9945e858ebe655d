// Node 20 cannot run TypeScript, so the drivers are bundled first.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// Under node_modules, the bundle finds its dependencies.
const bundle = new URL('../../node_modules/.cache/conformance/main.mjs', import.meta.url);

await build({
  entryPoints: [fileURLToPath(new URL('main.ts', import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  platform: 'node',
  format: 'esm',
  external: ['commander', 'undici', 'node-forge', 'node-html-parser', 'tough-cookie', 'ajv', 'luxon', 'jose'],
  logLevel: 'warning',
});
await import(bundle.href);
