import { periodOf } from './periods';

const date = (day) => new Date(day).toISOString().slice(0, 10);

test.each([
  ['Month', 'Calendar', 30_000, '2021-06-06', '2021-06-30', '2021-06-01 2021-07-01 25000'],
  ['Month', 'Calendar', 30_000, '2021-06-06', '2021-07-01', '2021-07-01 2021-08-01 30000'],
  ['Year', 'Calendar', 50_000, '2021-06-06', '2021-12-31', '2021-01-01 2022-01-01 28630'],
  ['Half-year', 'Calendar', 18_400, '2021-12-31', '2021-12-31', '2021-07-01 2022-01-01 100'],
  ['Week', 'Calendar', 700, '2021-06-05', '2021-06-06', '2021-05-31 2021-06-07 200'],
  ['Day', 'Calendar', 700, '2021-06-05', '2021-06-09', '2021-06-09 2021-06-10 700'],
  ['Month', 'Consent', 30_000, '2021-06-05', '2021-07-04', '2021-06-05 2021-07-05 30000'],
  ['Month', 'Consent', 100, '2021-01-31', '2021-02-28', '2021-02-28 2021-03-31 100'],
  ['Fortnight', 'Consent', 100, '2021-06-05', '2021-06-19', '2021-06-19 2021-07-03 100'],
])('a %s by %s of %i, from %s, on %s', (period, alignment, amount, created, today, expected) => {
  const { start, end, allowance } = periodOf({ period, alignment, amount }, Date.parse(created), Date.parse(today));
  expect(`${date(start)} ${date(end)} ${allowance}`).toBe(expected);
});
