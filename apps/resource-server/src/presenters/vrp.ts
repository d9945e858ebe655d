import type { Order, VrpFundsCheck } from '@sandbank/bank';
import { formatDateTime, shownIn, type VrpRequest } from '@sandbank/standard';
import type { View } from '../endpoint';
import { resourceDocument } from './parts';
import { charges, expectedTimes, namedAccount, orderHead, type WithDebtor } from './payments';

export function presentVrpConsent(consent: WithDebtor<'vrp'>, view: View): object {
  const { Data: asked, Risk } = shownIn(view.wire, 'vrp consent', consent.terms.sent, consent.version);
  const Data = {
    ConsentId: consent.id,
    CreationDateTime: formatDateTime(consent.createdAt),
    ...view.wire.consentStatus(consent),
    ReadRefundAccount: asked.ReadRefundAccount,
    ControlParameters: asked.ControlParameters,
    Initiation: asked.Initiation,
    DebtorAccount: namedAccount(consent.debtor),
  };
  return resourceDocument(consent.id, { Data, Risk }, view);
}

export function presentVrp(order: Order, view: View): object {
  const { Data: asked, Risk } = shownIn(view.wire, 'vrp order', order.sent as VrpRequest, order.version);
  const DebtorAccount = namedAccount(order.debtor);
  const Data = {
    ...orderHead(order, view),
    ...expectedTimes('vrp', order),
    Refund: order.plan.showsRefund ? DebtorAccount : undefined,
    Charges: charges(order.plan),
    Initiation: asked.Initiation,
    Instruction: asked.Instruction,
    DebtorAccount,
  };
  return resourceDocument(order.id, { Data, Risk }, view);
}

export function presentVrpFunds({ id, at, available, request }: VrpFundsCheck): object {
  const FundsAvailableResult = {
    FundsAvailableDateTime: formatDateTime(at),
    FundsAvailable: available ? 'Available' : 'NotAvailable',
  };
  return { Data: { FundsConfirmationId: id, CreationDateTime: formatDateTime(at), ...request, FundsAvailableResult } };
}
