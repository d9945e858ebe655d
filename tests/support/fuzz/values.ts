import fc from 'fast-check';

// Counterexamples name these by their keys. JSON.stringify could not write most of them.
const RAW_JSON = new Map(
  Object.entries({
    '<deep list>': '['.repeat(6000) + ']'.repeat(6000),
    '<deep object>': `${'{"a":'.repeat(4000)}1${'}'.repeat(4000)}`,
    '<infinity>': '1e999',
    '<proto>': '{"__proto__":{"length":1}}',
    '<long text>': JSON.stringify('a'.repeat(9000)),
    '<long number>': JSON.stringify('9'.repeat(400)),
  }),
);

export const jsonOf = (value) =>
  (JSON.stringify(value) ?? '').replace(/"(<[a-z ]+>)"/g, (whole, name) => RAW_JSON.get(name) ?? whole);

export const textOf = (value) => (typeof value === 'string' ? (RAW_JSON.get(value) ?? value) : jsonOf(value));

const TIMES = [
  ...['0000-01-01T00:00:00Z', '0000-01-01T00:00:00+23:59', '9999-12-31T23:59:59-23:59', '9999-12-31T24:00:00Z'],
  ...['1969-12-31T23:59:59Z', '2030-02-30T00:00:00Z', '2030-W53-7', '2030366', '2090-06-01', '2020-01-01T00:00:00Z'],
];
const AMOUNTS = ['0', '0.00', '0.001', '0.00001', '-1', '1e3', '9999999999999.99999', '999999999999', '1,000', '1.5'];
const NAMES = ['__proto__', 'constructor', 'toString', 'length', 'hasOwnProperty'];
// No name here can resolve, and no address is another machine's.
const URLS = ['https://tpp.invalid/a#b', 'https://[', 'https://a:b@tpp.invalid:0', 'javascript:1', 'urn:x', '//', 'x:'];
const SIGNS = ['', ' ', '\0', 'a\0b', '\ud800', '\r\n', '%', '%00', '%ff', '..', '*', '\\', '"', "'", '<b>', '$&', '?'];
const WORDS = ['GBP', 'EUR', 'JPY', 'KWD', 'XXX', 'GB', 'none', 'true', 'null', 'last', '日本', '😀', 'İ', '\u202e'];
const NUMBERS = [0, -1, 1, 2, 1.5, 1e-7, 2 ** 31, 2 ** 53, -(2 ** 53), 1e21, 1e308];

export const wildText = fc.oneof(
  ...[TIMES, AMOUNTS, NAMES, URLS, SIGNS, SIGNS, WORDS].map((list) => fc.constantFrom(...list)),
  fc.string({ unit: 'binary' }),
  fc.string(),
);
export const wildName = fc.oneof(fc.constantFrom(...NAMES), wildText);
export const wildValue = fc.oneof(
  { weight: 5, arbitrary: wildText },
  { weight: 2, arbitrary: fc.constantFrom(...NUMBERS) },
  { weight: 2, arbitrary: fc.constantFrom(null, true, false, [], {}, [null], [[]], [{}], ['a', 'a'], { toString: 1 }) },
  { weight: 2, arbitrary: fc.constantFrom(...RAW_JSON.keys()) },
  { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2 }) },
);

function fittingText({ format, pattern, minLength = 0, maxLength = 40 }) {
  if (format === 'date-time') return fc.constantFrom(...TIMES, '2090-01-31T09:00:00Z', '2091-03-25T01:30:00+01:00');
  if (format === 'uri') return fc.constantFrom(...URLS);
  const any = fc.oneof(wildText, fc.string({ unit: 'binary', minLength, maxLength }));
  if (pattern === undefined) return any;
  const form = new RegExp(pattern, 'u');
  const known = [...AMOUNTS, ...WORDS].filter((text) => form.test(text));
  // fast-check draws nothing from a pattern that looks ahead or names a Unicode property.
  const drawn = /\(\?[=!<]|\\p/.test(pattern) ? any : fc.stringMatching(new RegExp(pattern));
  return known.length > 0 ? fc.oneof(drawn, fc.constantFrom(...known)) : drawn;
}

/** Values that a JSON Schema mostly takes, and which so reach the rules behind it. */
export function fitting(schema) {
  const { type, properties, required = [], minimum = 0, maximum = 2 ** 31 } = schema;
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (type === 'string') return fittingText(schema);
  if (type === 'boolean') return fc.boolean();
  if (type === 'integer') return fc.constantFrom(minimum, maximum, 1, 3);
  if (type === 'number') return fc.constantFrom(...NUMBERS);
  if (type === 'array') return fc.array(fitting(schema.items), { minLength: schema.minItems, maxLength: 3 });
  if (properties === undefined) return wildValue;
  if (Object.keys(properties).length === 0) return fc.dictionary(wildName, wildValue, { maxKeys: 2 });
  const fields = Object.entries(properties).map(([name, field]) => {
    const value = fitting(field);
    return [name, required.includes(name) ? value : fc.oneof(value, fc.constant(undefined), fc.constant(undefined))];
  });
  return fc.record(Object.fromEntries(fields));
}

/** Each field that a schema names, at any depth, as its path and its own schema. */
export function fieldsOf(schema, path = []) {
  const members = schema.items ? [[0, schema.items]] : Object.entries(schema.properties ?? {});
  return members.flatMap(([key, member]) => [[[...path, key], member], ...fieldsOf(member, [...path, key])]);
}
