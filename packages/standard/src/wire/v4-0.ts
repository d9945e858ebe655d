import { formatDateTime, formatIfSet } from '../dates';
import { ERROR_CODES, truncate } from '../errors';
import { toIsoFrequency } from '../frequencies';
import { AccountConsentRequestV4, FundsConfirmationRequest, FundsConsentRequestV4 } from '../schemas/requests';
import type { ConsentState, Mandate, Wire } from './wire';

const CODES = { ...ERROR_CODES, TokenExpired: 'TKXP' };
const ACCOUNT_CATEGORIES = { personal: 'Personal', business: 'Business' };
const ACCOUNT_TYPES = { current: 'CACC', savings: 'SVGS', 'credit-card': 'CARD' };
const MANDATE_STATUSES = { active: 'ACTV', cancelled: 'CANC', ended: 'EXPI' };

function statusSince(Status: string, at: number, ...reasons: [code: string, description: string][]): object {
  return {
    Status,
    StatusUpdateDateTime: formatDateTime(at),
    StatusReason:
      reasons.length === 0
        ? undefined
        : reasons.map(([StatusReasonCode, StatusReasonDescription]) => ({ StatusReasonCode, StatusReasonDescription })),
  };
}

function consentStatus({ status, statusAt, revokedAt, expiredAt }: ConsentState): object {
  if (status === 'rejected') return statusSince('RJCT', statusAt, ['U037', 'The consent was not authorised']);
  if (expiredAt !== undefined) return statusSince('EXPD', expiredAt, ['TKXP', 'The consent has reached its end date']);
  if (revokedAt !== undefined) return statusSince('CANC', revokedAt, ['CUST', 'The customer withdrew it at the bank']);
  if (status === 'awaiting') return statusSince('AWAU', statusAt, ['U036', 'The customer has yet to authorise it']);
  return statusSince('AUTH', statusAt);
}

function mandateInformation({ frequency, reference, firstAt, finalAt, varies }: Mandate): object {
  // Type may still hold the text of v3.1, which is how a frequency without an ISO code is written.
  const iso = toIsoFrequency(frequency);
  return {
    MandateIdentification: reference,
    Classification: varies ? 'VARI' : 'FIXE',
    FirstPaymentDateTime: formatDateTime(firstAt),
    FinalPaymentDateTime: formatIfSet(finalAt),
    Frequency: { Type: iso?.code ?? frequency, PointInTime: iso?.point },
  };
}

export const V4_0: Wire = {
  version: 'v4.0',
  requests: {
    accountConsent: AccountConsentRequestV4,
    fundsConsent: FundsConsentRequestV4,
    fundsConfirmation: FundsConfirmationRequest,
  },
  errorBody: (_status, faults, id) => ({
    Id: id,
    Errors: faults.map(({ code, message, path }) => ({
      ErrorCode: CODES[code],
      Message: truncate(message, 500),
      Path: path,
    })),
  }),
  consentStatus,
  accountKind: (category, type) => ({
    AccountCategory: ACCOUNT_CATEGORIES[category],
    AccountTypeCode: ACCOUNT_TYPES[type],
  }),
  statementDelivery: {
    StatementFrequencyAndFormat: [{ Frequency: 'MNTH', CommunicationMethod: 'ONLI', Format: 'DPDF' }],
  },
  directDebit: (mandate) => ({
    DirectDebitStatusCode: MANDATE_STATUSES[mandate.status],
    MandateRelatedInformation: mandateInformation(mandate),
  }),
  standingOrder: (mandate) => ({
    StandingOrderStatusCode: MANDATE_STATUSES[mandate.status],
    MandateRelatedInformation: mandateInformation(mandate),
    RemittanceInformation: mandate.reference && {
      Structured: [{ CreditorReferenceInformation: { Reference: mandate.reference } }],
    },
  }),
  addressTypes: { personal: 'HOME', business: 'BIZZ' },
  balanceTypes: { booked: 'ITBD', available: 'ITAV' },
  entryStatuses: { booked: 'BOOK', pending: 'PDNG' },
};
