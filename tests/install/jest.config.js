import { fileURLToPath } from 'node:url';
import usual from '../../jest.config.js';

// These suites install from the npm registry, so they stand apart from `npm test`.
const rootDir = fileURLToPath(new URL('../..', import.meta.url));
const system = usual.projects.find(({ displayName }) => displayName === 'system');

export default {
  ...usual,
  rootDir,
  testTimeout: 900_000,
  projects: [{ ...system, rootDir, displayName: 'install', testMatch: ['<rootDir>/tests/install/*.test.ts'] }],
};
