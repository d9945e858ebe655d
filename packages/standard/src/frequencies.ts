// The bank keeps every frequency as the text of v3.1, which says more than the ISO codes of v4.0 can.

export const QUARTER_DAYS = {
  ENGLISH: ['03-25', '06-24', '09-29', '12-25'],
  SCOTTISH: ['02-02', '05-15', '08-01', '11-11'],
  RECEIVED: ['03-20', '06-19', '09-24', '12-20'],
};

/** Weekdays run from 1, Monday. A negative day of the month counts from its end. */
export type Frequency =
  | { type: 'days'; interval: number }
  | { type: 'working-days' }
  | { type: 'weeks'; interval: number; weekday: number }
  | { type: 'week-of-month'; week: number; weekday: number }
  | { type: 'months'; interval: number; day: number }
  | { type: 'quarter-days'; set: keyof typeof QUARTER_DAYS };

/** The pattern as the standard's schemas give it. */
export const FREQUENCY_PATTERN = [
  'EvryDay',
  'EvryWorkgDay',
  'IntrvlDay:((0[2-9])|([1-2][0-9])|3[0-1])',
  'IntrvlWkDay:0[1-9]:0[1-7]',
  'WkInMnthDay:0[1-5]:0[1-7]',
  'IntrvlMnthDay:(0[1-6]|12|24):(-0[1-5]|0[1-9]|[12][0-9]|3[01])',
  'QtrDay:(ENGLISH|SCOTTISH|RECEIVED)',
]
  .map((form) => `^(${form})$`)
  .join('|');

const PATTERN = new RegExp(FREQUENCY_PATTERN);

export function parseFrequency(text: string): Frequency | undefined {
  if (!PATTERN.test(text)) return undefined;
  const [form, name = '1', day] = text.split(':');
  const [first, second] = [Number(name), Number(day)];
  if (form === 'EvryWorkgDay') return { type: 'working-days' };
  if (form === 'IntrvlWkDay') return { type: 'weeks', interval: first, weekday: second };
  if (form === 'WkInMnthDay') return { type: 'week-of-month', week: first, weekday: second };
  if (form === 'IntrvlMnthDay') return { type: 'months', interval: first, day: second };
  if (form === 'QtrDay') return { type: 'quarter-days', set: name as keyof typeof QUARTER_DAYS };
  return { type: 'days', interval: first };
}

/** How the text of each ISO code begins. One that ends in a colon goes on with a day. */
const ISO_PREFIXES = {
  DAIL: 'EvryDay',
  WODL: 'EvryWorkgDay',
  WEEK: 'IntrvlWkDay:01:',
  FRTN: 'IntrvlWkDay:02:',
  FOWK: 'IntrvlWkDay:04:',
  MNTH: 'IntrvlMnthDay:01:',
  TWMH: 'IntrvlMnthDay:02:',
  ALMH: 'IntrvlMnthDay:02:',
  QURT: 'IntrvlMnthDay:03:',
  FOMH: 'IntrvlMnthDay:04:',
  FIMH: 'IntrvlMnthDay:05:',
  MIAN: 'IntrvlMnthDay:06:',
  YEAR: 'IntrvlMnthDay:12:',
};
export type IsoFrequency = keyof typeof ISO_PREFIXES;
export const ISO_FREQUENCIES = Object.keys(ISO_PREFIXES) as IsoFrequency[];

/** The ISO code and its day, where there is a code for the frequency. */
export function toIsoFrequency(text: string): { code: IsoFrequency; point?: string } | undefined {
  const code = ISO_FREQUENCIES.find((candidate) => text.startsWith(ISO_PREFIXES[candidate]));
  return code && { code, point: text.slice(ISO_PREFIXES[code].length).replace('-0', '-') || undefined };
}

/** Without a point in time, the day of the week or month is that of `start`. */
export function fromIsoFrequency(code: IsoFrequency, start: number, point?: string): string {
  const prefix = ISO_PREFIXES[code];
  if (!prefix.endsWith(':')) return prefix;
  const date = new Date(start);
  const day = point ?? String(prefix.startsWith('IntrvlWk') ? date.getUTCDay() || 7 : date.getUTCDate());
  return prefix + day.replace(/^(-?)(\d)$/, (_whole, sign: string, digit: string) => `${sign}0${digit}`);
}
