import type { Bank } from '../bank';
import { monthStart, overnight } from '../clock/calendar';
import type { Account, Customer } from '../customers/customer';
import { feesBetween, feesByDay } from '../ledger/fees';
import { invoiceFor, type Invoice, type ItemisedInvoice } from './invoice';

/** Invoices are not stored. Like statements they are read off the ledger, so the two always agree. */
export class Invoices {
  constructor(private readonly bank: Bank) {}

  /** In no particular order. */
  async of(username: string): Promise<Invoice[]> {
    await this.bank.catchUp();
    return this.bank.store.snapshot(() => this.#ofCustomer(username));
  }

  /** Another customer's invoice is not found. */
  async find(username: string, id: string): Promise<ItemisedInvoice | undefined> {
    const { store } = this.bank;
    await this.bank.catchUp();
    return store.snapshot(async () => {
      const invoice = (await this.#ofCustomer(username)).find((own) => own.id === id);
      if (invoice === undefined) return undefined;
      const fees = await feesBetween(store, invoice.account.id, invoice.start, monthStart(invoice.start, 1) - 1);
      const lines = fees.map(({ bookedAt, description, amount }) => ({ at: bookedAt, description, amount: -amount }));
      return { ...invoice, lines };
    });
  }

  async pdf(invoice: ItemisedInvoice, customer: Customer): Promise<Buffer> {
    return (await import('../documents/invoice')).invoicePdf(this.bank.profile.bankName, invoice, customer);
  }

  async #ofCustomer(username: string): Promise<Invoice[]> {
    const now = await this.bank.clock.now();
    const invoices: Invoice[] = [];
    for (const account of await this.bank.customers.accountsOf(username)) {
      for (const [start, total] of await this.#totalsByMonth(account, now)) {
        invoices.push(invoiceFor(account, start, total, now));
      }
    }
    return invoices;
  }

  async #totalsByMonth({ id, product }: Account, now: number): Promise<Map<number, number>> {
    const totals = new Map<number, number>();
    // The draft opens with the month, a little before the monthly fee is taken.
    if (product.monthlyFee && now < overnight(monthStart(now))) totals.set(monthStart(now), 0);
    for (const { day, amount } of await feesByDay(this.bank.store, id)) {
      totals.set(monthStart(day), (totals.get(monthStart(day)) ?? 0) - amount);
    }
    return totals;
  }
}
