import { nextAmount, nextRun, runTime, type Beneficiary, type Instruction, type Offer } from '@sandbank/bank';
import { formatDateTime, formatIfSet, type Mandate } from '@sandbank/standard';
import { listOf, money, otherSide } from './parts';

function mandateOf(instruction: Instruction): Mandate {
  const { frequency = 'NotKnown', reference, firstDay, finalDay, nextDay, cancelled } = instruction;
  return {
    status: cancelled ? 'cancelled' : nextDay === undefined ? 'ended' : 'active',
    frequency,
    reference,
    firstAt: runTime(instruction, firstDay),
    finalAt: finalDay === undefined ? undefined : runTime(instruction, finalDay),
    varies: Boolean(instruction.spread ?? instruction.clearsBalance),
  };
}

export const presentBeneficiaries = listOf<Beneficiary>('Beneficiary', (beneficiary, view) => ({
  AccountId: beneficiary.accountId,
  BeneficiaryId: beneficiary.id,
  BeneficiaryType: beneficiary.trusted ? 'Trusted' : 'Ordinary',
  Reference: beneficiary.reference,
  ...(view.allows('ReadBeneficiariesDetail') && otherSide('Creditor', beneficiary.payee, view)),
}));

export const presentDirectDebits = listOf<Instruction>('DirectDebit', (debit, view) => ({
  AccountId: debit.accountId,
  DirectDebitId: debit.id,
  Name: debit.payee.name,
  ...view.wire.directDebit(mandateOf(debit)),
  PreviousPaymentDateTime: formatIfSet(debit.previous?.at),
  PreviousPaymentAmount: debit.previous && money(debit.previous.amount, debit.currency),
}));

export const presentStandingOrders = listOf<Instruction>('StandingOrder', (order, view) => {
  const {
    amount,
    firstAmount = amount,
    finalAmount = amount,
    currency,
    previous,
    finalDay,
    remaining,
    nextDay,
  } = order;
  return {
    AccountId: order.accountId,
    StandingOrderId: order.id,
    ...view.wire.standingOrder(mandateOf(order)),
    FirstPaymentAmount: money(firstAmount, currency),
    LastPaymentDateTime: formatIfSet(previous?.at),
    LastPaymentAmount: previous && money(previous.amount, currency),
    NextPaymentDateTime: formatIfSet(nextRun(order)),
    NextPaymentAmount: nextDay === undefined ? undefined : money(nextAmount(order), currency),
    FinalPaymentAmount: (finalDay ?? remaining) === undefined ? undefined : money(finalAmount, currency),
    ...(view.allows('ReadStandingOrdersDetail') && otherSide('Creditor', order.payee, view)),
  };
});

export const presentScheduledPayments = listOf<Instruction>('ScheduledPayment', (payment, view) => ({
  AccountId: payment.accountId,
  ScheduledPaymentId: payment.id,
  ScheduledPaymentDateTime: formatIfSet(nextRun(payment)),
  ScheduledType: 'Execution',
  Reference: payment.reference,
  InstructedAmount: money(payment.amount, payment.currency),
  ...(view.allows('ReadScheduledPaymentsDetail') && otherSide('Creditor', payment.payee, view)),
}));

export const presentOffers = listOf<Offer>('Offer', (offer) => ({
  AccountId: offer.accountId,
  OfferId: offer.id,
  OfferType: offer.type,
  Description: offer.description,
  StartDateTime: formatDateTime(offer.startsAt),
  EndDateTime: formatIfSet(offer.endsAt),
  Rate: offer.rate?.toString(),
  Amount: offer.amount === undefined ? undefined : money(offer.amount, offer.currency),
}));
