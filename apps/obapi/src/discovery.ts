export const OBAPI_VERSION = '1.0';

export function discovery(provider: string, paths: readonly string[]): object {
  return {
    discovery: {
      provider,
      obapi_version: OBAPI_VERSION,
      endpoints: paths.map((path) => path.replace(/:(\w+)/g, '{$1}')),
      tier: 1,
      authentication: ['bearer'],
      documentation: 'https://obapi.org',
    },
  };
}
