import type { Invoice } from '@sandbank/bank';
import { ObapiError } from './errors';
import { presentInvoice } from './presenters';
import type { InvoiceQuery } from './query';

/** One page of the invoices that the query asks for. If there are none at all, every page is empty. */
export function listInvoices(all: readonly Invoice[], { page, perPage, from, to, status, sort }: InvoiceQuery): object {
  // A ref starts with its invoice's month, so the order of refs is also that of dates.
  const found = all
    .filter((invoice) => invoice.date >= from && invoice.date <= to && (status ?? invoice.status) === invoice.status)
    .sort((a, b) => (a.ref < b.ref ? -1 : 1));
  if (sort.endsWith('_desc')) found.reverse();
  const pages = Math.ceil(found.length / perPage);
  if (pages > 0 && page > pages) {
    throw new ObapiError('PAGE_OUT_OF_RANGE', `page is ${page}, but at ${perPage} a page the last is ${pages}`);
  }
  return {
    items: found.slice((page - 1) * perPage, page * perPage).map(presentInvoice),
    pagination: { page, per_page: perPage, total_items: found.length, total_pages: pages },
  };
}
