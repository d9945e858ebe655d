import { DAY, isWorkingDay, monthlyDueDay } from './calendar';

const date = (day) => new Date(day).toISOString().slice(0, 10);

test.each([
  [2026, ['01-01', '04-03', '04-06', '05-04', '05-25', '08-31', '12-25', '12-28']],
  [2027, ['01-01', '03-26', '03-29', '05-03', '05-31', '08-30', '12-27', '12-28']],
])('the bank holidays of %i', (year, holidays) => {
  const days = Array.from({ length: 365 }, (_day, index) => Date.UTC(year, 0, 1) + index * DAY);
  const idleWeekdays = days.filter((day) => new Date(day).getUTCDay() % 6 !== 0 && !isWorkingDay(day));
  expect(idleWeekdays.map((day) => date(day).slice(5))).toEqual(holidays);
});

test.each([
  ['2026-04-15', 31, '2026-04-30'],
  ['2026-02-01', 30, '2026-03-02'],
  ['2026-12-01', 25, '2026-12-29'],
])('in the month of %s, day %i falls due on %s', (month, day, due) => {
  expect(date(monthlyDueDay(Date.parse(month), day))).toBe(due);
});
