// A day is the epoch time of its midnight in UTC.

export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

export function dayOf(at: number): number {
  return Math.floor(at / DAY) * DAY;
}

/** The ledger keeps whole seconds, as the API shows them, so that a filter on a shown time is exact. */
export function wholeSeconds(at: number): number {
  return Math.floor(at / 1000) * 1000;
}

/** The first day of the month that lies a number of months from the one holding `at`. */
export function monthStart(at: number, months = 0): number {
  const date = new Date(at);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months);
}

const isWeekend = (day: number): boolean => new Date(day).getUTCDay() % 6 === 0;

/** The anonymous Gregorian algorithm. */
function easterSunday(year: number): number {
  const [golden, century, rest] = [year % 19, Math.floor(year / 100), year % 100];
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const sunday = (32 + 2 * (century % 4) + 2 * Math.floor(rest / 4) - moon - (rest % 4)) % 7;
  return Date.UTC(year, 2, 22 + moon + sunday - 7 * Math.floor((golden + 11 * moon + 22 * sunday) / 451));
}

const holidaysByYear = new Map<number, Set<number>>();

/** The eight regular bank holidays of England and Wales. One that falls on a weekend moves to the next free weekday. */
function bankHolidays(year: number): Set<number> {
  let holidays = holidaysByYear.get(year);
  if (holidays !== undefined) return holidays;
  const mondayFrom = (day: number): number => day + ((8 - new Date(day).getUTCDay()) % 7) * DAY;
  holidays = new Set([
    easterSunday(year) - 2 * DAY,
    easterSunday(year) + DAY,
    ...[Date.UTC(year, 4, 1), Date.UTC(year, 4, 25), Date.UTC(year, 7, 25)].map(mondayFrom),
  ]);
  for (let day of [Date.UTC(year, 0, 1), Date.UTC(year, 11, 25), Date.UTC(year, 11, 26)]) {
    while (isWeekend(day) || holidays.has(day)) day += DAY;
    holidays.add(day);
  }
  holidaysByYear.set(year, holidays);
  return holidays;
}

export function isWorkingDay(day: number): boolean {
  return !isWeekend(day) && !bankHolidays(new Date(day).getUTCFullYear()).has(day);
}

/** The day itself if it is a working day, else the next one. */
export function workingDayFrom(day: number): number {
  return isWorkingDay(day) ? day : workingDayFrom(day + DAY);
}

/** A day of the month that holds `at`. A short month uses its last day, and a negative day counts from the end. */
export function dayInMonth(at: number, dayOfMonth: number): number {
  const next = monthStart(at, 1);
  return dayOfMonth < 0 ? next + dayOfMonth * DAY : Math.min(monthStart(at) + (dayOfMonth - 1) * DAY, next - DAY);
}

/** When something set for a day of the month happens in the month holding `at`. */
export function monthlyDueDay(at: number, dayOfMonth: number): number {
  return workingDayFrom(dayInMonth(at, dayOfMonth));
}

/** Regular payments run at this hour, when the date is the same in London and in UTC. */
export function overnight(day: number): number {
  return day + 2 * HOUR;
}
