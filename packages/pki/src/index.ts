export * from './certificates';
export * from './credentials';
export * from './detached';
export * from './distinguished-names';
export * from './jws';
export * from './key-files';
export * from './keys';

/** Issuing needs node-forge, which a warm start should not pay for. */
export function loadIssuing(): Promise<typeof import('./issuing')> {
  return import('./issuing');
}
export type { CertificateKind } from './issuing';
