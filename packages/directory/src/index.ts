export * from './authority';
export * from './certificate-owner';
export * from './directory';
export * from './key-stores';
export * from './server-certificate';
export { defaultRedirectUris, type Software } from './software';
export * from './software-statements';
export * from './trust';
