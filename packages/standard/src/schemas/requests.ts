import { Type, type Static } from '@sinclair/typebox';
import { PERMISSIONS } from '../permissions';
import { AccountProxy, CLOSED, IsoDateTime, Money, OneOf, Text } from './parts';

const ACCOUNT_CONSENT = {
  Data: Type.Object({
    Permissions: Type.Array(OneOf(PERMISSIONS), { minItems: 1 }),
    ExpirationDateTime: Type.Optional(IsoDateTime),
    TransactionFromDateTime: Type.Optional(IsoDateTime),
    TransactionToDateTime: Type.Optional(IsoDateTime),
  }),
  Risk: Type.Object({}, CLOSED),
};
export const AccountConsentRequest = Type.Object(ACCOUNT_CONSENT, CLOSED);
export const AccountConsentRequestV4 = Type.Object(ACCOUNT_CONSENT);
export type AccountConsentRequest = Static<typeof AccountConsentRequest>;

const DEBTOR_ACCOUNT = {
  SchemeName: Type.String(),
  Identification: Text(256),
  Name: Type.Optional(Text(350)),
  SecondaryIdentification: Type.Optional(Text(34)),
};
const EXPIRY = { ExpirationDateTime: Type.Optional(IsoDateTime) };
export const FundsConsentRequest = Type.Object(
  { Data: Type.Object({ ...EXPIRY, DebtorAccount: Type.Object(DEBTOR_ACCOUNT) }) },
  CLOSED,
);
export const FundsConsentRequestV4 = Type.Object(
  {
    Data: Type.Object({
      ...EXPIRY,
      DebtorAccount: Type.Object({ ...DEBTOR_ACCOUNT, Proxy: Type.Optional(AccountProxy) }),
    }),
  },
  CLOSED,
);
export type FundsConsentRequest = Static<typeof FundsConsentRequestV4>;

export const FundsConfirmationRequest = Type.Object(
  { Data: Type.Object({ ConsentId: Text(128), Reference: Text(35), InstructedAmount: Money }) },
  CLOSED,
);
export type FundsConfirmationRequest = Static<typeof FundsConfirmationRequest>;
