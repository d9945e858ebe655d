export interface NameAttribute {
  /** The attribute's OID, or its name in lower case where the OID is not known here. */
  type: string;
  value: string;
}

/** Most general attribute first, as a certificate stores them. */
export type DistinguishedName = readonly NameAttribute[];

export const OID = {
  CN: '2.5.4.3',
  serialNumber: '2.5.4.5',
  C: '2.5.4.6',
  L: '2.5.4.7',
  ST: '2.5.4.8',
  street: '2.5.4.9',
  O: '2.5.4.10',
  OU: '2.5.4.11',
  businessCategory: '2.5.4.15',
  postalCode: '2.5.4.17',
  organizationIdentifier: '2.5.4.97',
  emailAddress: '1.2.840.113549.1.9.1',
  DC: '0.9.2342.19200300.100.1.25',
  UID: '0.9.2342.19200300.100.1.1',
  jurisdictionL: '1.3.6.1.4.1.311.60.2.1.1',
  jurisdictionST: '1.3.6.1.4.1.311.60.2.1.2',
  jurisdictionC: '1.3.6.1.4.1.311.60.2.1.3',
} as const;

const OID_BY_NAME = new Map<string, string>([
  ...Object.entries(OID).map(([name, oid]): [string, string] => [name.toLowerCase(), oid]),
  ['e', OID.emailAddress],
  ['s', OID.ST],
  ['commonname', OID.CN],
  ['countryname', OID.C],
  ['organizationname', OID.O],
  ['organizationalunitname', OID.OU],
  ['jurisdictioncountryname', OID.jurisdictionC],
]);
const NAME_BY_OID = new Map<string, string>(Object.entries(OID).map(([name, oid]) => [oid, name]));

const TYPE = String.raw`[A-Za-z][\w.-]*|\d+(?:\.\d+)+`;
const COMMA_FORM = new RegExp(
  String.raw`\s*(${TYPE})\s*=(\s*"(?:\\.|[^"\\])*"\s*|(?:\\.|[^,+\\])*)(?:[,+](?!$)|$)`,
  'gsy',
);
const SLASH_SEPARATOR = new RegExp(String.raw`(?<!\\)/(?=(?:${TYPE})=)`);

/** RFC 4514, 2.4: `#` and the hex of a DER string. */
function decodeHexValue(hex: string): string | undefined {
  const der = Buffer.from(hex, 'hex');
  const start = der[1] === 0x81 ? 3 : 2;
  return der[start - 1] === der.length - start ? der.subarray(start).toString('utf8') : undefined;
}

/** Writes each escaped space in hex, where trimming cannot take it. A last backslash has lost its space already. */
function protectSpaces(text: string): string {
  return text.replace(/\\(.|$)/gs, (escape, character: string) =>
    character.trim() === ''
      ? Buffer.from(character || ' ')
          .toString('hex')
          .replace(/../g, '\\$&')
      : escape,
  );
}

function decodeValue(raw: string): string | undefined {
  const text = protectSpaces(raw).trim();
  if (/^#(?:[0-9a-f]{2})+$/i.test(text)) return decodeHexValue(text.slice(1));
  return text
    .replace(/^"(.*)"$/s, '$1')
    .replace(/((?:\\x?[0-9a-fA-F]{2})+)|\\(.)/gs, (_escape, bytes: string | undefined, character: string) =>
      bytes === undefined ? character : Buffer.from(bytes.replace(/\\x?/g, ''), 'hex').toString('utf8'),
    );
}

function splitAttributes(text: string): [type: string, value: string][] | undefined {
  if (text.startsWith('/')) {
    const [before, ...parts] = text.split(SLASH_SEPARATOR);
    return before === '' ? parts.map((part) => part.split(/=(.*)/s) as [string, string]) : undefined;
  }
  const matches = [...text.matchAll(COMMA_FORM)];
  if (matches.map(([whole]) => whole).join('') !== text) return undefined;
  return matches.map(([, type = '', value = '']): [string, string] => [type, value]).reverse();
}

/** Reads a DN as RFC 4514, Java, Go or OpenSSL print it. */
export function parseName(text: string): DistinguishedName | undefined {
  const attributes: NameAttribute[] = [];
  for (const [rawType, rawValue] of splitAttributes(protectSpaces(text).trim()) ?? []) {
    const type = rawType.toLowerCase().replace(/^oid\./, '');
    const value = decodeValue(rawValue);
    if (value === undefined) return undefined;
    attributes.push({ type: OID_BY_NAME.get(type) ?? type, value });
  }
  return attributes.length > 0 ? attributes : undefined;
}

/** The RFC 4514 form, which starts with the most specific attribute. */
export function formatName(name: DistinguishedName): string {
  return name
    .toReversed()
    .map(({ type, value }) => `${NAME_BY_OID.get(type) ?? type}=${value.replace(/[,+"\\<>;]|^[#\s]|\s$/g, '\\$&')}`)
    .join(',');
}

/** Tools print attributes in either order, so order is ignored; X.500 ignores case and repeated spaces too. */
export function sameName(first: DistinguishedName, second: DistinguishedName): boolean {
  const canonical = (name: DistinguishedName): string =>
    JSON.stringify(name.map(({ type, value }) => `${type}=${value.trim().replace(/ +/g, ' ').toLowerCase()}`).sort());
  return canonical(first) === canonical(second);
}

export function attributeOf(name: DistinguishedName, type: string): string | undefined {
  return name.find((attribute) => attribute.type === type)?.value;
}
