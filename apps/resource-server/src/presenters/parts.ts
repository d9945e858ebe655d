import type { Counterparty, PagePosition } from '@sandbank/bank';
import { formatAmount, maskCardNumber, PAN } from '@sandbank/standard';
import type { View } from '../endpoint';
import { formatPosition, PAGE } from '../query';

// Members left undefined are dropped when the body is written, which is how the standard wants optional fields.

export interface Paging {
  totalPages: number;
  previous?: PagePosition;
  next?: PagePosition;
}

/** A URL leaves a few characters bare that RFC 3986 does not allow. */
const toUri = (url: URL): string =>
  url.origin + (url.pathname + url.search).replace(/[[\]{}|^`\\]|%(?![\da-f]{2})/gi, encodeURIComponent);

function linkTo(position: PagePosition | undefined, { url }: View): string | undefined {
  if (position === undefined) return undefined;
  const link = new URL(url);
  if (position === 'first') link.searchParams.delete(PAGE);
  else link.searchParams.set(PAGE, formatPosition(position));
  return toUri(link);
}

/** The document around a list. Its links keep the request's filters. */
export function listDocument(
  data: object,
  view: View,
  { totalPages, previous, next }: Paging = { totalPages: 1 },
): object {
  const ends = totalPages > 1 ? { First: linkTo('first', view), Last: linkTo('last', view) } : {};
  return {
    Data: data,
    Links: { Self: toUri(view.url), ...ends, Prev: linkTo(previous, view), Next: linkTo(next, view) },
    Meta: { TotalPages: totalPages },
  };
}

/** The document around a resource that the TPP created, whether it has just been made or is being read. */
export function resourceDocument(id: string, members: object, { url }: View): object {
  const path = url.pathname.replace(/\/$/, '');
  return { ...members, Links: { Self: url.origin + (path.endsWith(`/${id}`) ? path : `${path}/${id}`) }, Meta: {} };
}

export function money(minorUnits: number, currency: string): object {
  return { Amount: formatAmount(minorUnits, currency), Currency: currency };
}

export function signedMoney(minorUnits: number, currency: string): object {
  return { CreditDebitIndicator: minorUnits < 0 ? 'Debit' : 'Credit', Amount: money(minorUnits, currency) };
}

export function cardNumber(pan: string, view: View): string {
  return view.allows('ReadPAN') ? pan : maskCardNumber(pan);
}

export function cashAccount({ schemeName, identification, name }: Counterparty, view: View): object {
  const shown = schemeName === PAN && identification ? cardNumber(identification, view) : identification;
  return { SchemeName: schemeName, Identification: shown, Name: name };
}
