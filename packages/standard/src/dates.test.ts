import { parseDateTime, parseFilterDateTime } from './dates';

test.each([
  ['2016-01-01T10:40:12+01:00', '2016-01-01T09:40:12.000Z', '2016-01-01T10:40:12.000Z'],
  ['20160101T104012.345Z', '2016-01-01T10:40:12.345Z', '2016-01-01T10:40:12.345Z'],
  ['2016-01-01T10:40:12,5-0330', '2016-01-01T14:10:12.500Z', '2016-01-01T10:40:12.500Z'],
  ['2016-W01-1T10', '2016-01-04T10:00:00.000Z', '2016-01-04T10:00:00.000Z'],
  ['2016-07-01', '2016-07-01T00:00:00.000Z', '2016-07-01T00:00:00.000Z'],
])('%s is %s in a body, and %s in a filter', (text, inBody, inFilter) => {
  expect(parseDateTime(text).at).toBe(Date.parse(inBody));
  expect(parseFilterDateTime(text)).toBe(Date.parse(inFilter));
});

test.each([
  '',
  '2016',
  '10:40',
  '2016-13-01T00:00:00Z',
  '2016-01-01 10:40:12',
  '01/02/2016',
  '2016-01-01T10:40:12+25:00',
])('%j is not a date-time', (text) => {
  expect(parseDateTime(text)).toBeUndefined();
});
