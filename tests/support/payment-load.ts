import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { PERMISSIONS } from '@sandbank/standard';
import { expectSuccess } from '@sandbank/tpp';
import { pence } from './bank';
import { expectBalancedBooks } from './books';
import { FRIEND, gbp, paymentConsent, QUIET_CUSTOMERS, vrpConsent } from './payments';

const NETWORK_ERRORS = ['ECONNREFUSED', 'ECONNRESET', 'EPIPE'];
const LOST = Symbol('lost');
const withKey = () => ({ headers: { 'x-idempotency-key': randomUUID() } });

/** A TPP that keeps paying 0.25 from `main` to `friend` whatever befalls the bank, and notes what was acknowledged. */
export class PaymentLoad {
  consents = [];
  orders = [];
  /** How many attempts got no answer, or a 5xx. */
  lost = 0;
  #isStopping = false;
  #isAbandoned = false;

  constructor(bank, callback) {
    Object.assign(this, { bank, callback });
  }

  async start() {
    await this.bank.control.addCustomers({ customers: QUIET_CUSTOMERS });
    await this.callback.subscribe(this.bank.tpp);
    const limit = { PeriodType: 'Year', PeriodAlignment: 'Consent', ...gbp('1000.00') };
    const vrp = await (await vrpConsent(this.bank, { PeriodicLimits: [limit] })).authorise();
    this.consents.push(vrp);
    const recurring = () =>
      this.#order(vrp, (key) => vrp.call('/pisp/domestic-vrps', { body: vrp.payment('0.25'), ...key }));
    const single = () => this.#single();
    const settle = async () => {
      await this.#attempt(() => this.bank.control.advanceClock('PT2S'));
      await pause(100);
    };
    this.running = Promise.all(
      [recurring, recurring, single, single, settle].map(async (step) => {
        while (!this.#isStopping) await step();
      }),
    );
    // A failure is met where the load is next awaited.
    this.running.catch(() => undefined);
  }

  /** Returns once this many more orders have been acknowledged. */
  async progress(count) {
    const wanted = this.orders.length + count;
    while (this.orders.length < wanted && !this.#isAbandoned) await Promise.race([this.running, pause(5)]);
  }

  abandon() {
    this.#isStopping = this.#isAbandoned = true;
  }

  /** Ends the load, and holds the bank to exactly what it acknowledged. */
  async expectNothingLostOrDoubled() {
    const { bank, callback } = this;
    this.#isStopping = true;
    await this.running;
    await bank.control.advanceClock('PT1M');

    const sorted = (items, field) => items.map((item) => item[field]).sort();
    expect(sorted(await bank.control.consents({ limit: 1000 }), 'consentId')).toEqual(sorted(this.consents, 'id'));
    const payments = await bank.control.payments({ limit: 1000 });
    expect(sorted(payments, 'paymentId')).toEqual(sorted(this.orders, 'id'));
    expect(new Set(sorted(payments, 'status'))).toEqual(new Set(['AcceptedCreditSettlementCompleted']));

    for (const [customer, account, opening, each] of [
      ['personal', 'main', 100_000, -25],
      ['overdrawn', 'friend', 0, 25],
    ]) {
      const access = await bank.access({ customer, permissions: PERMISSIONS });
      const booked = await expectBalancedBooks(access, account, opening);
      expect(booked.map(pence)).toEqual(this.orders.map(() => each));
    }
    // A push whose answer was lost comes again, under the same jti.
    expect(this.orders.filter(({ id }) => new Set(callback.about(id)).size !== 1)).toEqual([]);
  }

  async #attempt(step) {
    try {
      return await step();
    } catch (error) {
      if (this.#isAbandoned || !(NETWORK_ERRORS.includes(error.code) || error.reply?.status >= 500)) throw error;
      this.lost += 1;
      return pause(50, LOST);
    }
  }

  async #insist(step) {
    const key = withKey();
    for (;;) {
      const result = await this.#attempt(() => step(key));
      if (result !== LOST) return result;
    }
  }

  async #order(consent, send) {
    const { Data } = await this.#insist(async (key) => expectSuccess(await send(key)));
    expect(Data.ConsentId).toBe(consent.id);
    this.orders.push({ id: Data.DomesticVRPId ?? Data.DomesticPaymentId });
  }

  async #single() {
    const consent = await this.#insist(async (request) => {
      const steps = await paymentConsent(this.bank, {
        InstructedAmount: gbp('0.25'),
        CreditorAccount: FRIEND,
        request,
      });
      expectSuccess(steps.created);
      return steps;
    });
    this.consents.push(consent);
    // A customer authorises once and a code works once, so an interrupted authorisation is given up.
    if ((await this.#attempt(() => consent.authorise())) === LOST) return;
    await this.#order(consent, (key) => consent.order({}, key));
  }
}
