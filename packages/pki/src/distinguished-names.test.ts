import { formatName, parseName, sameName } from './distinguished-names';

const NAME = 'CN=001,organizationIdentifier=PSDGB-OB-1,O=Café\\, Ltd,C=GB';

test.each([
  NAME,
  'C=GB, O="Café, Ltd", OID.2.5.4.97=PSDGB-OB-1, CN=001',
  'cn=001,2.5.4.97=#130a50534447422d4f422d31,o=Caf\\C3\\A9\\2C Ltd,c=gb',
  '/C=GB/O=Caf\\xC3\\xA9, Ltd/organizationIdentifier=PSDGB-OB-1/CN=001',
])('%s is the same name', (text) => {
  expect(sameName(parseName(text), parseName(NAME))).toBe(true);
});

test.each(['CN=001', `${NAME},OU=More`, NAME.replace('001', '002'), NAME.replace('O=', 'OU=')])(
  '%s is another name',
  (text) => {
    expect(sameName(parseName(text), parseName(NAME))).toBe(false);
  },
);

test.each(['', 'words', 'CN=a,', 'CN=a,b', '=a', 'CN=#1305ab', '/nothing'])('%j is not a name', (text) => {
  expect(parseName(text)).toBeUndefined();
});

test.each([
  ['CN=a\\\\', 'a\\'],
  ['CN=a\\\\ b', 'a\\ b'],
  ['CN=a\\ ', 'a '],
  ['CN=a\\', 'a '],
  ['CN=\\\ta', '\ta'],
])('%j has the value %j', (text, value) => {
  expect(parseName(text)).toEqual([{ type: '2.5.4.3', value }]);
});

test('a name is written in RFC 4514 form', () => {
  expect(formatName(parseName('/C=GB/O=Café, Ltd/2.5.4.97=PSDGB-OB-1/CN=001'))).toBe(NAME);
});
