import type { ConsentOf, Counterparty, FilePayment, Order, PaymentPlan, Route } from '@sandbank/bank';
import { formatDateTime, formatIfSet, ORDERS, shownIn, type OrderType } from '@sandbank/standard';
import type { View } from '../endpoint';
import { agent, money, resourceDocument, selfDocument } from './parts';

export type WithDebtor<Kind extends 'payment' | 'vrp'> = ConsentOf<Kind> & { debtor?: Counterparty };

export function namedAccount({ schemeName, identification, name }: Counterparty = {}): object | undefined {
  return name === undefined ? undefined : { SchemeName: schemeName, Identification: identification, Name: name };
}

export function charges({ charge, instrument }: Route): object[] {
  const Type = instrument === 'UK.OBIE.CHAPS' ? 'UK.OBIE.CHAPSOut' : 'UK.OBIE.MoneyTransferOut';
  return charge ? [{ ChargeBearer: charge.bearer, Type, Amount: money(charge.amount, 'GBP') }] : [];
}

/** Only an order for one payment has these. */
export function expectedTimes(
  type: OrderType,
  { executeAt, settlesAt }: Pick<Order, 'executeAt' | 'settlesAt'>,
): object {
  if (!['immediate', 'scheduled'].includes(ORDERS[type].timing)) return {};
  return { ExpectedExecutionDateTime: formatIfSet(executeAt), ExpectedSettlementDateTime: formatIfSet(settlesAt) };
}

/** The account's number is shown only to a TPP that named it or asked for it. */
function terms(plan: PaymentPlan, debtor: Counterparty | undefined, isNamed: boolean): object {
  const { rate } = plan;
  return {
    Charges: charges(plan),
    ExchangeRateInformation: rate && {
      UnitCurrency: rate.unit,
      ExchangeRate: rate.rate,
      RateType: rate.type,
      ContractIdentification: rate.contract,
      ExpirationDateTime: formatIfSet(rate.expiresAt),
    },
    Debtor: namedAccount(isNamed || plan.showsRefund ? debtor : { name: debtor?.name }),
  };
}

export function presentPaymentConsent(consent: WithDebtor<'payment'>, view: View): object {
  const { type, sent, plan } = consent.terms;
  const { Data: asked, Risk } = shownIn(view.wire, `${type} consent`, sent, consent.version);
  const Data = {
    ConsentId: consent.id,
    CreationDateTime: formatDateTime(consent.createdAt),
    ...view.wire.consentStatus(consent),
    CutOffDateTime: formatIfSet(plan.cutOffAt),
    ...expectedTimes(type, plan),
    ...terms(plan, consent.debtor, plan.debtor !== undefined),
    ...asked,
  };
  return resourceDocument(consent.id, { Data, Risk }, view);
}

export function orderHead({ id, type, consentId, createdAt, state }: Order, { wire }: View): object {
  return {
    [ORDERS[type].idField]: id,
    ConsentId: consentId,
    CreationDateTime: formatDateTime(createdAt),
    ...wire.orderStatus(type, state),
  };
}

export function presentOrder(order: Order, view: View): object {
  const { type, plan, debtor, signing } = order;
  const Account = plan.showsRefund ? namedAccount(debtor) : undefined;
  const Data = {
    ...orderHead(order, view),
    ...expectedTimes(type, order),
    Refund: Account && {
      Account,
      ...(ORDERS[type].international && { Creditor: { Name: debtor.name }, Agent: agent(debtor.bic) }),
    },
    ...terms(plan, debtor, plan.debtor !== undefined),
    Initiation: shownIn(view.wire, `${type} order`, order.sent, order.version).Data.Initiation,
    MultiAuthorisation: signing && {
      Status: view.wire.signingStatuses[signing.status],
      NumberRequired: signing.required,
      NumberReceived: signing.received,
      LastUpdateDateTime: formatDateTime(signing.at),
      ExpirationDateTime: formatIfSet(plan.completeBy),
    },
  };
  return resourceDocument(order.id, { Data }, view);
}

export function presentPaymentDetails({ type, steps, plan }: Order, view: View): object {
  const Data = { PaymentStatus: steps.map((step) => view.wire.orderStep(step, plan.instrument)) };
  return type === 'vrp' ? { Data } : selfDocument(Data, view);
}

export function presentFundsAvailable({ available, at }: { available: boolean; at: number }, view: View): object {
  return selfDocument(
    { FundsAvailableResult: { FundsAvailableDateTime: formatDateTime(at), FundsAvailable: available } },
    view,
  );
}

/** The standard leaves a report's form to the bank. This one has an entry like payment-details for each payment. */
export function presentReport({ order, payments }: { order: Order; payments: FilePayment[] }, view: View): object {
  const isOver = order.state.status === 'rejected';
  const Payments = payments.map(
    ({ id, instructionId, endToEndId, amount, currency, outcome, at = order.state.at }) => ({
      InstructionIdentification: instructionId,
      EndToEndIdentification: endToEndId,
      InstructedAmount: money(amount, currency),
      ...view.wire.orderStep(
        { transactionId: id, at, ...(outcome ?? { status: isOver ? 'rejected' : 'pending' }) },
        order.plan.instrument,
      ),
    }),
  );
  return { Data: { ...orderHead(order, view), Payments } };
}
