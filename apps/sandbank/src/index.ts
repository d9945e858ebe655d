export type { SandboxOptions } from './options';
export { startSandbox, type Sandbox } from './sandbox';
