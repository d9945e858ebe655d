import type { ConsentOf, FundsCheck } from '@sandbank/bank';
import { formatDateTime } from '@sandbank/standard';
import type { View } from '../endpoint';
import { resourceDocument } from './parts';

function consentDocument(
  consent: ConsentOf<'accounts' | 'funds'>,
  terms: object,
  Risk: object | undefined,
  view: View,
): object {
  const { millisecondTimes, totalPages } = view.profile.consents;
  const status = view.wire.consentStatus(consent) as { StatusUpdateDateTime: string };
  const write = (text: string): string => (millisecondTimes ? new Date(text).toISOString() : text);
  const Data = {
    ConsentId: consent.id,
    CreationDateTime: write(formatDateTime(consent.createdAt)),
    ...status,
    StatusUpdateDateTime: write(status.StatusUpdateDateTime),
    ExpirationDateTime: consent.terms.expires?.text,
    ...terms,
  };
  return { ...resourceDocument(consent.id, { Data, Risk }, view), ...(totalPages && { Meta: { TotalPages: 1 } }) };
}

export function presentAccountConsent(consent: ConsentOf<'accounts'>, view: View): object {
  const { permissions, from, to } = consent.terms;
  const terms = { Permissions: permissions, TransactionFromDateTime: from?.text, TransactionToDateTime: to?.text };
  return consentDocument(consent, terms, {}, view);
}

export function presentFundsConsent(consent: ConsentOf<'funds'>, view: View): object {
  const Risk = view.profile.consents.riskOptional ? {} : undefined;
  return consentDocument(consent, { DebtorAccount: consent.terms.debtorAccount }, Risk, view);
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
