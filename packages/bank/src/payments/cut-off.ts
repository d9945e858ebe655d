import { badRequest, formatDateTime, type Refusal } from '@sandbank/standard';
import { DAY, HOUR, isWorkingDay, MINUTE, workingDayFrom } from '../clock/calendar';
import { atLondonTime, londonDay } from '../clock/london';

const OPENS = 8 * HOUR;

/** Today's cut-off. On a day that is not a working day it has passed as the day begins. */
export function cutOffOn(now: number, cutOff: string): number {
  const [hours = 0, minutes = 0] = cutOff.split(':').map(Number);
  const day = londonDay(now);
  return atLondonTime(day, isWorkingDay(day) ? hours * HOUR + minutes * MINUTE : 0);
}

export function nextOpening(now: number): number {
  return atLondonTime(workingDayFrom(londonDay(now) + DAY), OPENS);
}

export function tooLate(cutOffAt: number, now: number): Refusal {
  const message = `The cut-off for this payment was ${formatDateTime(cutOffAt)}, and the bank's time is ${formatDateTime(now)}`;
  return badRequest('Rules.AfterCutOffDateTime', message);
}
