import { responseParameters } from '@sandbank/tpp';
import { pence } from '../support/bank';
import {
  balanceOf,
  ELSEWHERE,
  FRIEND,
  gbp,
  goTo,
  inDays,
  numbered,
  pay,
  paymentConsent,
  remittance,
  useQuietBank,
} from '../support/payments';

const bank = useQuietBank();
const AT = 'Data.Initiation';
const history = async (id = 'main', customer = 'personal') =>
  (await bank.access({ customer })).all(`/accounts/${id}/transactions`);

test('a CHAPS payment is charged for, and refused at each step once its cut-off has passed', async () => {
  const chaps = { LocalInstrument: 'UK.OBIE.CHAPS' };
  const { Data } = await pay(bank, chaps);
  expect(Data.Charges).toEqual([{ ChargeBearer: 'BorneByDebtor', Type: 'UK.OBIE.CHAPSOut', Amount: gbp('20.00') }]);
  expect((await history()).map(pence)).toEqual([-2000, -1000]);
  await goTo(bank, '2060-03-16T16:55:00Z');
  const [authorised, waiting] = [
    await (await paymentConsent(bank, chaps)).authorise(),
    await paymentConsent(bank, chaps),
  ];
  expect(waiting.created.body.Data.CutOffDateTime).toBe('2060-03-16T17:00:00+00:00');
  await bank.control.advanceClock('PT6M');
  expect(await authorised.order()).toBeRefusal(400, 'UK.OBIE.Rules.AfterCutOffDateTime');
  expect((await paymentConsent(bank, chaps)).created).toBeRefusal(400, 'UK.OBIE.Rules.AfterCutOffDateTime');
  expect(responseParameters((await waiting.decide()).redirectUrl).error).toBe('access_denied');
  expect(await waiting.status()).toBe('Rejected');
});

test.each([
  ['v3.1', 'AcceptedSettlementInProcess', 'AcceptedSettlementCompleted'],
  ['v4.0', 'ACSP', 'ACSC'],
])('in %s a payment is debited once, and settles on the clock', async (version, sent, settled) => {
  const { Data, now, orderId, tokens } = await pay(bank, {
    version,
    RemittanceInformation: remittance(version, 'ORDER 7'),
  });
  expect([Data.Status, Data.Debtor, Data.Refund, tokens.refresh_token]).toEqual([
    sent,
    { Name: 'Pat Payer' },
    undefined,
    undefined,
  ]);
  await bank.control.advanceClock('PT5S');
  expect(await now()).toMatchObject({ Status: settled, StatusUpdateDateTime: Data.ExpectedSettlementDateTime });
  expect(await history()).toMatchObject([
    { TransactionId: orderId, TransactionReference: 'ORDER 7', CreditorAccount: ELSEWHERE, Amount: gbp('10.00') },
  ]);
  expect(await balanceOf(bank)).toBe(99_000);
});

test('a payee at this bank is credited, and a refund account is shown when asked for', async () => {
  const { now } = await pay(bank, { CreditorAccount: FRIEND, data: { ReadRefundAccount: 'Yes' } });
  await bank.control.advanceClock('PT5S');
  const own = numbered('99990110000001', 'Pat Payer');
  expect(await now()).toMatchObject({ Status: 'AcceptedCreditSettlementCompleted', Refund: { Account: own } });
  expect(await history('friend', 'overdrawn')).toMatchObject([
    { CreditDebitIndicator: 'Credit', Amount: gbp('10.00'), DebtorAccount: own },
  ]);
});

test.each([
  ['too little money', { InstructedAmount: gbp('1000.01') }, 'AM04'],
  ['no such account at this bank', { CreditorAccount: numbered('99990119999999') }, 'AC01'],
])('%s rejects the order, and uses up the consent', async (_cause, terms, code) => {
  const { Data, status } = await pay(bank, { version: 'v4.0', ...terms });
  expect([Data.Status, Data.StatusReason[0].StatusReasonCode, await status(), await history()]).toEqual([
    'RJCT',
    code,
    'COND',
    [],
  ]);
});

test('the funds check sees earlier payments, and only an authorised consent', async () => {
  const steps = await (await paymentConsent(bank, { InstructedAmount: gbp('1000.00') })).authorise();
  const check = () => steps.call(`${steps.path}/funds-confirmation`);
  expect((await check()).body.Data.FundsAvailableResult.FundsAvailable).toBe(true);
  await pay(bank);
  expect((await check()).body.Data.FundsAvailableResult.FundsAvailable).toBe(false);
  await steps.order();
  expect(await check()).toBeRefusal(400, 'UK.OBIE.Resource.InvalidConsentStatus', 'Data.Status');
});

test('an order that departs from its consent is told each field, and leaves the consent usable', async () => {
  const steps = await (await paymentConsent(bank, { risk: { MerchantCategoryCode: '5942' } })).authorise();
  const Initiation = { ...steps.body.Data.Initiation, InstructedAmount: gbp('10.0'), LocalInstrument: 'UK.OBIE.FPS' };
  const reply = await steps.order({}, { body: { Data: { ConsentId: steps.id, Initiation }, Risk: {} } });
  expect(reply.body.Errors.map(({ ErrorCode, Path }) => `${ErrorCode} ${Path}`)).toEqual(
    [`${AT}.InstructedAmount.Amount`, `${AT}.LocalInstrument`, 'Risk.MerchantCategoryCode'].map(
      (path) => `UK.OBIE.Resource.ConsentMismatch ${path}`,
    ),
  );
  expect((await steps.order()).status).toBe(201);
});

test('a consent makes one order, also when several race for it, and is authorised only once', async () => {
  const steps = await (await paymentConsent(bank)).authorise();
  expect((await steps.decide()).reason).toMatch(/authorised only once/);
  const replies = await Promise.all(Array.from({ length: 6 }, () => steps.order()));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 400, 400, 400, 400, 400]);
  expect(await balanceOf(bank)).toBe(99_000);
});

test('a token opens only its own consent, and a client only its own orders', async () => {
  const [first, second, waiting] = [
    await (await paymentConsent(bank)).authorise(),
    await (await paymentConsent(bank)).authorise(),
    await paymentConsent(bank),
  ];
  const naming = ({ id }) => first.order({}, { body: { ...first.body, Data: { ...first.body.Data, ConsentId: id } } });
  expect(await naming(second)).toBeRefusal(400, 'UK.OBIE.Resource.ConsentMismatch', 'Data.ConsentId');
  expect(await naming(waiting)).toBeRefusal(400, 'UK.OBIE.Resource.InvalidConsentStatus', 'Data.Status');
  expect(await first.call(`${second.path}/funds-confirmation`)).toBeRefusal(403, 'UK.OBIE.Resource.ConsentMismatch');
  const { Links, Data } = (await first.order()).body;
  const other = await bank.secondClient();
  expect(await other.call(Links.Self, await other.clientToken('payments'))).toBeRefusal(
    403,
    'UK.OBIE.Resource.ConsentMismatch',
  );
  expect(await first.own(`/pisp/international-payments/${Data.DomesticPaymentId}`)).toBeRefusal(
    400,
    'UK.OBIE.Resource.NotFound',
    'InternationalPaymentId',
  );
});

test('the customer pays from one fitting account of their own', async () => {
  const foreign = await paymentConsent(bank, { DebtorAccount: FRIEND });
  expect([(await foreign.decide()).reason, await foreign.status()]).toEqual([
    expect.stringMatching(/no account that fits/),
    'Rejected',
  ]);
  await expect((await paymentConsent(bank)).decide({ accountIds: ['card'] })).rejects.toThrow(/offered: main\)/);
  await expect(
    (await paymentConsent(bank, { type: 'international' })).decide({ accountIds: ['main', 'euros'] }),
  ).rejects.toThrow(/only one account/);
});

test.each([
  [{ InstructedAmount: gbp('0.00') }, 'Field.Invalid', 'InstructedAmount.Amount'],
  [{ InstructedAmount: gbp('1.001') }, 'Field.Invalid', 'InstructedAmount.Amount'],
  [{ InstructedAmount: { Amount: '1', Currency: 'ZZZ' } }, 'Field.Invalid', 'InstructedAmount.Currency'],
  [{ LocalInstrument: 'UK.OBIE.SWIFT' }, 'Unsupported.LocalInstrument', 'LocalInstrument'],
  [{ LocalInstrument: 'constructor' }, 'Unsupported.LocalInstrument', 'LocalInstrument'],
  [{ DebtorAccount: numbered('1') }, 'Unsupported.AccountIdentifier', 'DebtorAccount.Identification'],
])('%j is refused', async (terms, code, field) => {
  expect((await paymentConsent(bank, terms)).created).toBeRefusal(400, `UK.OBIE.${code}`, `${AT}.${field}`);
});

test('a v3.1 order is read in the form of v4.0, but its consent makes no order there', async () => {
  const terms = {
    RemittanceInformation: { Reference: 'R', Unstructured: 'U' },
    CreditorPostalAddress: { AddressType: 'Business' },
  };
  const { orderId, own } = await pay(bank, terms);
  const token = await bank.tpp.clientToken('payments');
  expect((await bank.tpp.call(`/v4.0/pisp/domestic-payments/${orderId}`, token)).body.Data.Initiation).toMatchObject({
    RemittanceInformation: { ...remittance('v4.0', 'R'), Unstructured: ['U'] },
    CreditorPostalAddress: { AddressType: 'BIZZ' },
  });
  const older = await (await paymentConsent(bank)).authorise();
  const body = { ...older.body, Data: { ...older.body.Data, ConsentId: older.id } };
  expect(await bank.tpp.call('/v4.0/pisp/domestic-payments', older.tokens.access_token, { body })).toBeRefusal(
    403,
    'U008',
  );
  const newer = await pay(bank, { version: 'v4.0' });
  expect(await own(`/pisp/domestic-payments/${newer.orderId}`)).toBeRefusal(
    400,
    'UK.OBIE.Resource.NotFound',
    'DomesticPaymentId',
  );
});

describe('an account with two signatories', () => {
  const firm = { customer: 'business', version: 'v4.0' };
  const stateOf = ({ Status, MultiAuthorisation }) =>
    `${Status} ${MultiAuthorisation.Status} ${MultiAuthorisation.NumberReceived}/${MultiAuthorisation.NumberRequired}`;

  test.each([
    ['approve', /^ACS[PC] AUTH 2\/2/, 99_000],
    ['reject', /^RJCT RJCT 1\/2/, 100_000],
  ])('pays only after the second has chosen to %s', async (decision, state, balance) => {
    const { Data, now, orderId } = await pay(bank, firm);
    expect([stateOf(Data), await balanceOf(bank, 'firm', 'business')]).toEqual(['PATC AWAF 1/2', 100_000]);
    await bank.control.signPayment(orderId, decision);
    expect([stateOf(await now()), await balanceOf(bank, 'firm', 'business')]).toEqual([
      expect.stringMatching(state),
      balance,
    ]);
    await expect(bank.control.signPayment(orderId)).rejects.toThrow(/409.*awaits no signatory/);
  });

  test('rejects the order at CompletionDateTime', async () => {
    const { now } = await pay(bank, {
      ...firm,
      data: { Authorisation: { AuthorisationType: 'Any', CompletionDateTime: await inDays(bank, 1) } },
    });
    await bank.control.advanceClock('P1DT1M');
    expect(stateOf(await now())).toBe('RJCT RJCT 1/2');
  });

  test('is not offered for a Single authorisation', async () => {
    const steps = await paymentConsent(bank, { data: { Authorisation: { AuthorisationType: 'Single' } } });
    const { redirectUrl } = await steps.decide({ customer: 'business' });
    expect([responseParameters(redirectUrl).error, await steps.status()]).toEqual(['invalid_request', 'Rejected']);
  });
});

describe('an international payment', () => {
  const abroad = { type: 'international' };
  const euros = { InstructedAmount: { Amount: '116.00', Currency: 'EUR' } };
  const rate = (RateType, more) => ({ ExchangeRateInformation: { UnitCurrency: 'GBP', RateType, ...more } });
  const agreed = { ExchangeRate: 1.2, ContractIdentification: 'C-1' };

  test.each([
    ["at the bank's rate", euros, [-500, -10_000], '116.00'],
    ['at an agreed rate', { ...euros, ...rate('Agreed', agreed) }, [-500, -9667], '116.00'],
    ['of a sum in pounds', rate('Indicative'), [-500, -1000], '11.60'],
    ['whose payee bears the charge', { ...euros, ChargeBearer: 'BorneByCreditor' }, [-10_000], '110.20'],
    ['by SEPA', { ...euros, LocalInstrument: 'UK.OBIE.SEPACreditTransfer' }, [-10_000], '116.00'],
  ])('%s', async (_name, terms, debits, received) => {
    await pay(bank, { ...abroad, ...terms });
    const entries = await history();
    expect([entries.map(pence), entries.at(-1).CurrencyExchange.InstructedAmount]).toEqual([
      debits,
      { Amount: received, Currency: 'EUR' },
    ]);
  });

  test('is paid from an account in the unit currency', async () => {
    await pay(bank, { ...abroad, ...euros, ...rate('Indicative', { UnitCurrency: 'EUR' }) });
    expect((await history('euros')).map(pence)).toEqual([-580, -11_600]);
  });

  test('at an Actual rate must be ordered before the quote expires', async () => {
    const steps = await (await paymentConsent(bank, { ...abroad, ...rate('Actual') })).authorise();
    const { ExchangeRate, ExpirationDateTime } = steps.created.body.Data.ExchangeRateInformation;
    expect(ExchangeRate).toBe(1.16);
    await goTo(bank, ExpirationDateTime);
    await bank.control.advanceClock('PT1S');
    expect(await steps.order()).toBeRefusal(400, 'UK.OBIE.Rules.AfterCutOffDateTime', `${AT}.ExchangeRateInformation`);
  });

  test.each([
    [rate('Agreed', { ExchangeRate: 1.2 }), 'Field.Expected', 'ExchangeRateInformation.ContractIdentification'],
    [rate('Agreed', { ...agreed, ExchangeRate: 2 }), 'Field.Invalid', 'ExchangeRateInformation.ExchangeRate'],
    [rate('Actual', { ExchangeRate: 1.2 }), 'Field.Unexpected', 'ExchangeRateInformation.ExchangeRate'],
    [{ CurrencyOfTransfer: 'MXN' }, 'Unsupported.Currency', 'CurrencyOfTransfer'],
    [{ CreditorAgent: { Name: 'A bank' } }, 'Field.Expected', 'CreditorAgent.PostalAddress'],
    [{ LocalInstrument: 'UK.OBIE.SEPACreditTransfer', ChargeBearer: 'BorneByDebtor' }, 'Field.Invalid', 'ChargeBearer'],
  ])('with %j is refused', async (terms, code, field) => {
    expect((await paymentConsent(bank, { ...abroad, ...terms })).created).toBeRefusal(
      400,
      `UK.OBIE.${code}`,
      `${AT}.${field}`,
    );
  });
});
