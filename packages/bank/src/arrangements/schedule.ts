import { parseFrequency, QUARTER_DAYS, type Frequency } from '@sandbank/standard';
import { DAY, dayInMonth, isWorkingDay, monthStart, overnight, workingDayFrom } from '../clock/calendar';

import { atLondonTime } from '../clock/london';

const weekdayOf = (day: number): number => new Date(day).getUTCDay() || 7;

function fits(frequency: Frequency, day: number): boolean {
  switch (frequency.type) {
    case 'days':
      return true;
    case 'working-days':
      return isWorkingDay(day);
    case 'weeks':
      return weekdayOf(day) === frequency.weekday;
    case 'week-of-month': {
      // The fifth week means the last, in a month that has only four of that weekday.
      const inWeek =
        frequency.week === 5
          ? day + 7 * DAY >= monthStart(day, 1)
          : Math.ceil(new Date(day).getUTCDate() / 7) === frequency.week;
      return inWeek && weekdayOf(day) === frequency.weekday;
    }
    case 'months':
      return day === dayInMonth(day, frequency.day);
    case 'quarter-days':
      return QUARTER_DAYS[frequency.set].includes(new Date(day).toISOString().slice(5, 10));
  }
}

function earliestAfter(frequency: Frequency, day: number): number {
  if (!fits(frequency, day)) return day + DAY;
  if (frequency.type === 'days') return day + frequency.interval * DAY;
  if (frequency.type === 'weeks') return day + frequency.interval * 7 * DAY;
  return frequency.type === 'months' ? dayInMonth(monthStart(day, frequency.interval), frequency.day) : day + DAY;
}

/** The day set for the payment after the one set for `day`. A first payment may lie off the pattern. */
export function dayAfter(frequencyText: string, day: number): number {
  const frequency = parseFrequency(frequencyText);
  if (frequency === undefined) throw new Error(`${frequencyText} is not a frequency`);
  let next = earliestAfter(frequency, day);
  while (!fits(frequency, next)) next += DAY;
  return next;
}

/** When a payment set for a day is made: on the next working day, unless it is one that runs every day. */
export function runTime({ frequency, timeOfDay }: { frequency?: string; timeOfDay?: number }, day: number): number {
  const runs = frequency === 'EvryDay' ? day : workingDayFrom(day);
  return timeOfDay === undefined ? overnight(runs) : atLondonTime(runs, timeOfDay);
}
