import { describeDate, describeMoney, describeNumber } from '@sandbank/standard';
import { DAY } from '../clock/calendar';
import type { Customer } from '../customers/customer';
import type { ItemisedInvoice } from '../invoices/invoice';
import { addresseeOf, MOST_ROWS, renderLetter, shortDate } from './pdf';

export function invoicePdf(bankName: string, invoice: ItemisedInvoice, customer: Customer): Promise<Buffer> {
  const { account, ref, date, due, status, total, lines } = invoice;
  const money = (amount: number): string => describeMoney(amount, account.currency);
  const left = lines.length - MOST_ROWS;
  return renderLetter({
    bankName,
    title: 'Invoice',
    subtitle: ref,
    madeAt: date + DAY,
    addressee: addresseeOf(account, customer),
    facts: [
      ['Account', account.nickname],
      ['Number', describeNumber(account.identifications[0])],
      ['Invoice date', describeDate(date, 'UTC')],
      ['Due date', describeDate(due, 'UTC')],
      ['Status', status.replace(/^./, (letter) => letter.toUpperCase())],
      ['VAT (exempt)', money(0)],
      ['Total', money(total)],
    ],
    columns: [
      { title: 'Date', width: 70 },
      { title: 'Description', width: 325 },
      { title: 'Amount', width: 100, align: 'right' },
    ],
    rows: lines.slice(0, MOST_ROWS).map(({ at, description, amount }) => [shortDate(at), description, money(amount)]),
    footnote:
      left > 0
        ? `${left} further lines are in the total above, but are not printed.`
        : 'Each line was booked to the account on its date. Do not send a payment.',
  });
}
