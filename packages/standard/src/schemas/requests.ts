import { Type, type Static } from '@sinclair/typebox';
import { PERMISSIONS } from '../permissions';
import { CLOSED, IsoDateTime, Money, OneOf, Text } from './parts';

export const AccountConsentRequest = Type.Object(
  {
    Data: Type.Object({
      Permissions: Type.Array(OneOf(PERMISSIONS), { minItems: 1 }),
      ExpirationDateTime: Type.Optional(IsoDateTime),
      TransactionFromDateTime: Type.Optional(IsoDateTime),
      TransactionToDateTime: Type.Optional(IsoDateTime),
    }),
    Risk: Type.Object({}, CLOSED),
  },
  CLOSED,
);
export type AccountConsentRequest = Static<typeof AccountConsentRequest>;

export const FundsConsentRequest = Type.Object(
  {
    Data: Type.Object({
      ExpirationDateTime: Type.Optional(IsoDateTime),
      DebtorAccount: Type.Object({
        SchemeName: Type.String(),
        Identification: Text(256),
        Name: Type.Optional(Text(350)),
        SecondaryIdentification: Type.Optional(Text(34)),
      }),
    }),
  },
  CLOSED,
);
export type FundsConsentRequest = Static<typeof FundsConsentRequest>;

export const FundsConfirmationRequest = Type.Object(
  { Data: Type.Object({ ConsentId: Text(128), Reference: Text(35), InstructedAmount: Money }) },
  CLOSED,
);
export type FundsConfirmationRequest = Static<typeof FundsConfirmationRequest>;
