// Node's structuredClone returns objects of the realm outside jest's, which oidc-provider does not take for plain ones.
const outerClone = structuredClone;

function adopt(value) {
  if (Array.isArray(value)) return Array.from(value, adopt);
  if (Object.prototype.toString.call(value) !== '[object Object]') return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, adopt(member)]));
}

globalThis.structuredClone = (value) => adopt(outerClone(value));

// The provider asks for Node 22 each time that it is loaded, and under jest cannot guard a fetch that the bank replaces.
const warn = console.warn;
console.warn = (...parts) => {
  if (!/Unsupported runtime|SSRF protection for fetch/.test(parts[0])) warn(...parts);
};
