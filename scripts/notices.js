import { readdirSync, readFileSync } from 'node:fs';

/** The licence of each package whose code a build has copied, from esbuild's lists of inputs. */
export function noticesFor(metafiles) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file === undefined ? '' : readFileSync(`${folder}/${file}`, 'utf8');
    return `${name} ${version} (${license})\n\n${text}`.trim();
  });
  return `${['The files in this folder include code of these packages.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
