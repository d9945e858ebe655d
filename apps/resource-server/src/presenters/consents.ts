import type { ConsentOf, FundsCheck } from '@sandbank/bank';
import { formatDateTime } from '@sandbank/standard';
import type { View } from '../endpoint';
import { resourceDocument } from './parts';

function common(consent: ConsentOf<'accounts' | 'funds'>, { wire }: View): object {
  return {
    ConsentId: consent.id,
    CreationDateTime: formatDateTime(consent.createdAt),
    ...wire.consentStatus(consent),
    ExpirationDateTime: consent.terms.expires?.text,
  };
}

export function presentAccountConsent(consent: ConsentOf<'accounts'>, view: View): object {
  const { permissions, from, to } = consent.terms;
  const Data = {
    ...common(consent, view),
    Permissions: permissions,
    TransactionFromDateTime: from?.text,
    TransactionToDateTime: to?.text,
  };
  return resourceDocument(consent.id, { Data, Risk: {} }, view);
}

export function presentFundsConsent(consent: ConsentOf<'funds'>, view: View): object {
  return resourceDocument(
    consent.id,
    { Data: { ...common(consent, view), DebtorAccount: consent.terms.debtorAccount } },
    view,
  );
}

export function presentFundsCheck({ id, createdAt, available, request }: FundsCheck, view: View): object {
  const Data = {
    FundsConfirmationId: id,
    ConsentId: request.ConsentId,
    CreationDateTime: formatDateTime(createdAt),
    FundsAvailable: available,
    Reference: request.Reference,
    InstructedAmount: request.InstructedAmount,
  };
  return resourceDocument(id, { Data }, view);
}
