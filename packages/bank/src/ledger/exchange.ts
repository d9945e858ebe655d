import { decimalsOf } from '@sandbank/standard';

/** What a pound buys. The figures are invented, and fixed so that tests can rely on them. */
const PER_POUND: Partial<Record<string, number>> = {
  GBP: 1,
  EUR: 1.16,
  USD: 1.28,
  AUD: 1.96,
  CAD: 1.76,
  CHF: 1.12,
  CNY: 9.2,
  DKK: 8.64,
  HKD: 10,
  INR: 108,
  JPY: 192,
  NOK: 13.6,
  NZD: 2.16,
  PLN: 5,
  SEK: 13.2,
  SGD: 1.72,
  ZAR: 23.2,
};
const SCALE = 1e8;

export const TRADED_CURRENCIES = Object.keys(PER_POUND);

/** How much of `currency` one unit of `unit` buys, to eight decimals. Both must be traded. */
export function rateOf(unit: string, currency: string): number {
  const [from, to] = [PER_POUND[unit], PER_POUND[currency]];
  if (from === undefined || to === undefined) throw new Error(`There is no rate between ${unit} and ${currency}`);
  return Math.round((to / from) * SCALE) / SCALE;
}

/** A price: one of `unit` buys `rate` of the other currency. */
export interface Quote {
  unit: string;
  rate: number;
}

/** Converts a positive amount in whole-number arithmetic, rounding half up to the minor unit. */
export function convert(minorUnits: number, from: string, to: string, { unit, rate }: Quote): number {
  if (from === to) return minorUnits;
  const [scaled, one] = [BigInt(Math.round(rate * SCALE)), BigInt(SCALE)];
  const numerator = BigInt(minorUnits) * (from === unit ? scaled : one) * 10n ** BigInt(decimalsOf(to));
  const denominator = (from === unit ? one : scaled) * 10n ** BigInt(decimalsOf(from));
  return Number((2n * numerator + denominator) / (2n * denominator));
}
