import { PERMISSIONS } from '@sandbank/standard';
import fc from 'fast-check';
import { pence } from '../support/bank';
import { expectBalancedBooks } from '../support/books';
import {
  ELSEWHERE,
  gbp,
  inDays,
  jsonFile,
  numbered,
  paymentConsent,
  QUIET_CUSTOMERS,
  timing,
  useQuietBank,
  vrpConsent,
} from '../support/payments';

const bank = useQuietBank();
const ACCOUNTS = [
  { customer: 'personal', id: 'main', opening: 100_000, number: numbered('99990110000001') },
  { customer: 'overdrawn', id: 'friend', opening: 0, number: numbered('99990110000011') },
];
const action = fc.record({
  type: fc.constantFrom('domestic', 'domestic-scheduled', 'domestic-standing', 'international', 'file', 'vrp'),
  version: fc.constantFrom('v3.1', 'v4.0'),
  payer: fc.constantFrom(...ACCOUNTS),
  payee: fc.constantFrom(ELSEWHERE, ...ACCOUNTS.map(({ number }) => number)),
  pounds: fc.integer({ min: 1, max: 45_000 }).map((amount) => (amount / 100).toFixed(2)),
  attempts: fc.integer({ min: 1, max: 4 }),
  hours: fc.constantFrom(0, 0, 1, 30, 200),
});

async function prepare({ type, version, payer, payee, pounds }) {
  const decision = { customer: payer.customer };
  if (type === 'vrp') {
    const wide = {
      MaximumIndividualAmount: gbp('500'),
      PeriodicLimits: [{ PeriodType: 'Day', PeriodAlignment: 'Consent', ...gbp('500') }],
    };
    const vrp = await (
      await vrpConsent(bank, { version, initiation: { CreditorAccount: payee }, ...wide })
    ).authorise(decision);
    return {
      ...vrp,
      order: (_same, request) => vrp.call('/pisp/domestic-vrps', { body: vrp.payment(pounds), ...request }),
    };
  }
  const one = { InstructedAmount: gbp(pounds), CreditorAccount: payee };
  const terms = {
    file: { file: jsonFile(one, one) },
    international: { ...one, CurrencyOfTransfer: 'GBP' },
    'domestic-standing': {
      CreditorAccount: payee,
      FirstPaymentAmount: gbp(pounds),
      NumberOfPayments: '3',
      ...timing(version, 'IntrvlDay:02', { FirstPaymentDateTime: await inDays(bank, 1) }),
    },
  };
  const steps = await paymentConsent(bank, { type, version, ...(terms[type] ?? one) });
  if (type === 'file') await steps.upload();
  return steps.authorise(decision);
}

/** How many of an order's payments the bank says it has made. */
async function paymentsMade({ type }, steps, reply) {
  const { Data } = (await steps.follow(reply, type === 'file' ? '/report-file' : '/payment-details')).body;
  return (Data.Payments ?? Data.PaymentStatus).filter(({ Status }) => /SettlementCompleted|ACSC|ACCC/.test(Status))
    .length;
}

test('money is conserved over random payments, retries and jumps of the clock', async () => {
  let moved = 0;
  const property = fc.asyncProperty(fc.array(action, { minLength: 4, maxLength: 10 }), async (actions) => {
    await bank.control.addCustomers({ customers: QUIET_CUSTOMERS });
    const orders = [];
    for (const next of actions) {
      const steps = await prepare(next);
      const request = { headers: { 'x-idempotency-key': steps.id } };
      const replies = await Promise.all(Array.from({ length: next.attempts }, () => steps.order({}, request)));
      expect([...new Set(replies.map(({ status, body }) => `${status} ${body.Links?.Self}`))]).toEqual([
        expect.stringMatching(/^201 https/),
      ]);
      orders.push([next, steps, replies[0]]);
      await bank.control.advanceClock(`PT${next.hours}H`);
    }
    await bank.control.advanceClock('P14D');

    const expected = new Map(ACCOUNTS.map(({ number, opening }) => [number, opening]));
    for (const [next, ...order] of orders) {
      const [count, amount] = [await paymentsMade(next, ...order), Math.round(next.pounds * 100)];
      expected.set(
        next.payer.number,
        expected.get(next.payer.number) - count * (amount + (next.type === 'international' ? 500 : 0)),
      );
      if (expected.has(next.payee)) expected.set(next.payee, expected.get(next.payee) + count * amount);
      moved += count;
    }
    for (const { customer, id, opening, number } of ACCOUNTS) {
      const booked = await expectBalancedBooks(await bank.access({ customer, permissions: PERMISSIONS }), id, opening);
      const balances = [opening, ...booked.map(({ Balance }) => pence(Balance))];
      expect([balances.at(-1), balances.filter((balance) => balance < 0)]).toEqual([expected.get(number), []]);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 8, endOnFailure: true });
  expect(moved).toBeGreaterThan(30);
});
