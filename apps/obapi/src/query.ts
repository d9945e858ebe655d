import type { ParsedUrlQuery } from 'node:querystring';
import { INVOICE_STATUSES, type InvoiceStatus } from '@sandbank/bank';
import { parseDateTime, quote, truncate } from '@sandbank/standard';
import { invalidParameter, ObapiError } from './errors';

const SORTS = ['date_asc', 'date_desc', 'ref_asc', 'ref_desc'] as const;
const [USUAL_PER_PAGE, MOST_PER_PAGE] = [50, 200];

export interface InvoiceQuery {
  page: number;
  perPage: number;
  /** Both days are included. */
  from: number;
  to: number;
  status?: InvoiceStatus;
  sort: (typeof SORTS)[number];
}

function single(query: ParsedUrlQuery, name: string): string | undefined {
  const value = query[name];
  if (Array.isArray(value)) throw invalidParameter(name, 'is given more than once');
  return value;
}

export function choiceIn<T extends string>(query: ParsedUrlQuery, name: string, allowed: readonly T[], usual?: T): T {
  const text = single(query, name) ?? usual;
  const found = allowed.find((one) => one === text);
  if (found === undefined) throw invalidParameter(name, `is ${quote(text)}, but must be ${allowed.join(' or ')}`);
  return found;
}

function countIn(query: ParsedUrlQuery, name: string): number | undefined {
  const text = single(query, name);
  if (text === undefined) return undefined;
  const count = /^\d+$/.test(text) ? Math.min(Number(text), Number.MAX_SAFE_INTEGER) : 0;
  if (count === 0) throw invalidParameter(name, `is ${quote(text)}, but must be a whole number from 1`);
  return count;
}

function dayIn(query: ParsedUrlQuery, name: string): number | undefined {
  const text = single(query, name);
  if (text === undefined) return undefined;
  const day = /^\d{4}-\d\d-\d\d$/.test(text) ? parseDateTime(text) : undefined;
  if (day !== undefined) return day.at;
  throw new ObapiError('INVALID_DATE_FORMAT', `${name} is ${quote(text)}, but must be a real date such as 2030-05-31`);
}

function statusIn(query: ParsedUrlQuery): InvoiceStatus | undefined {
  const text = single(query, 'status');
  const status = INVOICE_STATUSES.find((one) => one === text);
  if (text === undefined || status !== undefined) return status;
  const reason = `status is ${quote(text)}, but must be ${INVOICE_STATUSES.join(' or ')}`;
  throw new ObapiError('INVALID_STATUS_FILTER', reason, truncate(text, 120));
}

/** What is malformed (400) is refused before what is well formed but wrong (422). */
export function readInvoiceQuery(query: ParsedUrlQuery): InvoiceQuery {
  const read = {
    page: countIn(query, 'page') ?? 1,
    perPage: countIn(query, 'per_page') ?? USUAL_PER_PAGE,
    from: dayIn(query, 'date_start') ?? -Infinity,
    to: dayIn(query, 'date_end') ?? Infinity,
    status: statusIn(query),
    sort: choiceIn(query, 'sort', SORTS, 'date_desc'),
  };
  if (read.perPage > MOST_PER_PAGE) {
    throw new ObapiError(
      'PER_PAGE_TOO_LARGE',
      `per_page is ${quote(query.per_page)}, but the most is ${MOST_PER_PAGE}`,
    );
  }
  if (read.from > read.to) {
    const reason = `date_start is ${quote(query.date_start)}, which is after date_end, ${quote(query.date_end)}`;
    throw new ObapiError('INVALID_DATE_RANGE', reason);
  }
  return read;
}
