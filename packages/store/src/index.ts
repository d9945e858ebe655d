export { describeDatabase, isPostgresUrl } from './dialects';
export { openStore } from './open';
export type { Store } from './store';
