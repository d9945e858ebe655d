// Inlines the workspaces into dist/. Dependencies stay outside, and dynamic imports stay lazy.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys(dependencies);
const KIT = 'apps/sandbank/src/kit';
const forNode = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

// The declarations take longer to make, so only `prepare` makes them.
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (!name.includes('.d.')) rmSync(`dist/${name}`, { recursive: true });
}

await Promise.all([
  build({
    ...forNode,
    entryPoints: { cli: 'apps/sandbank/src/cli/main.ts', index: `${KIT}/index.ts`, host: `${KIT}/host.ts` },
    outdir: 'dist',
    splitting: true,
    format: 'esm',
    external,
  }),
  // Jest loads CommonJS unless it is told otherwise, and then can load no ES module at all, such as jose.
  build({
    ...forNode,
    entryPoints: [`${KIT}/index.ts`],
    outfile: 'dist/index.cjs',
    format: 'cjs',
    external: external.filter((name) => name !== 'jose'),
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: "'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename).href;" },
  }),
  build({
    entryPoints: ['apps/control/console/main.tsx'],
    outdir: 'dist/console',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
  }),
]);
copyFileSync('apps/control/console/icon.svg', 'dist/console/icon.svg');
