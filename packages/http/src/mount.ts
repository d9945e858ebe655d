import type { Service } from './listener';

/** Shares a port: `inner` gets the path `prefix` and all below it, and `outer` the rest. */
export function mount(outer: Service, prefix: string, inner: Service): Service {
  const isInner = (url: string): boolean => url.startsWith(prefix) && /^(?:$|[/?])/.test(url.slice(prefix.length));
  return {
    ...outer,
    handle: (request, response) => (isInner(request.url ?? '') ? inner : outer).handle(request, response),
  };
}
