import { fileURLToPath } from 'node:url';
import usual from '../../jest.config.js';

// These suites need Go, Python and Java, so they stand apart from `npm test`.
const rootDir = fileURLToPath(new URL('../..', import.meta.url));
const system = usual.projects.find(({ displayName }) => displayName === 'system');

export default {
  ...usual,
  rootDir,
  projects: [{ ...system, rootDir, displayName: 'interop', testMatch: ['<rootDir>/tests/interop/*.test.ts'] }],
};
