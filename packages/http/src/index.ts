export * from './body';
export * from './client-certificate';
export * from './listener';
export * from './logger';
export * from './outbound';
export * from './refusals';
export type * from './origins';
