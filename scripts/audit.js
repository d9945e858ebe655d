// Fails if `npm audit` knows of anything high in the runtime dependencies. Some registries offer no audit.
import { spawnSync } from 'node:child_process';

const { stdout } = spawnSync('npm', ['audit', '--omit=dev', '--json'], { encoding: 'utf8' });
const { vulnerabilities, statusCode = 'no answer' } = JSON.parse(stdout);
if (vulnerabilities === undefined) {
  console.warn(`Nothing was audited: the registry gave ${statusCode}.`);
} else {
  const grave = Object.values(vulnerabilities).filter(({ severity }) => ['high', 'critical'].includes(severity));
  for (const { name, severity } of grave) console.error(`${name}: ${severity}. See "npm audit --omit=dev".`);
  console.log(`${grave.length} runtime packages have a high or critical advisory.`);
  process.exitCode = grave.length > 0 ? 1 : 0;
}
