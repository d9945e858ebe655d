export * from './document';
export * from './json';
export * from './yaml';
