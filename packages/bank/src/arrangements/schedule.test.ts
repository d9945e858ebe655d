import { dayAfter, runTime } from './schedule';

const date = (day) => new Date(day).toISOString().slice(0, 10);

test.each([
  ['EvryDay', '2027-02-27 2027-02-28 2027-03-01'],
  ['EvryWorkgDay', '2026-12-24 2026-12-29 2026-12-30'],
  ['IntrvlDay:15', '2027-01-20 2027-02-04 2027-02-19'],
  ['IntrvlWkDay:02:03', '2027-01-04 2027-01-06 2027-01-20'],
  ['WkInMnthDay:02:01', '2027-01-11 2027-02-08 2027-03-08'],
  ['WkInMnthDay:05:05', '2027-01-29 2027-02-26 2027-03-26'],
  ['IntrvlMnthDay:01:31', '2028-01-31 2028-02-29 2028-03-31'],
  ['IntrvlMnthDay:01:-01', '2027-01-15 2027-01-31 2027-02-28'],
  ['IntrvlMnthDay:06:-02', '2027-02-27 2027-08-30 2028-02-28'],
  ['QtrDay:SCOTTISH', '2027-08-01 2027-11-11 2028-02-02'],
])('%s runs %s', (frequency, dates) => {
  const [first, ...rest] = dates.split(' ');
  let day = Date.parse(first);
  expect(rest.map(() => date((day = dayAfter(frequency, day))))).toEqual(rest);
});

test('a payment set for a holiday waits for a working day, unless it is daily', () => {
  const christmas = Date.parse('2026-12-25');
  expect([runTime({}, christmas), runTime({ frequency: 'EvryDay' }, christmas)].map(date)).toEqual([
    '2026-12-29',
    '2026-12-25',
  ]);
});
