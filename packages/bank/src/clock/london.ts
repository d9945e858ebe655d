import { DateTime } from 'luxon';
import { dayOf } from './calendar';

const ZONE = 'Europe/London';

/** The time that a clock in London shows, written as if it were UTC. */
function wallClock(at: number): number {
  return DateTime.fromMillis(at, { zone: ZONE }).setZone('utc', { keepLocalTime: true }).toMillis();
}

export function londonDay(at: number): number {
  return dayOf(wallClock(at));
}

/** Milliseconds since midnight, by the clock on the wall. */
export function londonTimeOfDay(at: number): number {
  const wall = wallClock(at);
  return wall - dayOf(wall);
}

export function atLondonTime(day: number, timeOfDay = 0): number {
  return DateTime.fromMillis(day + timeOfDay, { zone: 'utc' })
    .setZone(ZONE, { keepLocalTime: true })
    .toMillis();
}
