import { Type, type TSchema } from '@sinclair/typebox';
import { PERIOD_TYPES } from '../payments/requests';
import { Codes, IsoDateTime, Money, OneOf, Shape, Text } from './parts';
import { CashAccount, FreeForm, furtherParties, PostalAddress, Remittance, Risk, UltimateParty } from './payment-parts';

const some = (item: TSchema): TSchema => Type.Array(item, { minItems: 1 });
const Interaction = Codes('InSession OffSession');

const ControlParameters = Shape(
  {
    MaximumIndividualAmount: Money,
    PeriodicLimits: some(
      Shape({ PeriodType: OneOf(PERIOD_TYPES), PeriodAlignment: Codes('Consent Calendar'), ...Money.properties }),
    ),
    VRPType: some(Type.String()),
    PSUAuthenticationMethods: some(Type.String()),
  },
  {
    ValidFromDateTime: IsoDateTime,
    ValidToDateTime: IsoDateTime,
    PSUInteractionTypes: Type.Array(Interaction),
    SupplementaryData: FreeForm,
  },
);

export function vrpSchemas(v4: boolean): Record<`vrp ${'consent' | 'order' | 'funds'}`, TSchema> {
  const dialect = { v4, vrp: true };
  const [account, risk] = [CashAccount(dialect, true), Risk(dialect)];
  const payee = { CreditorPostalAddress: PostalAddress(dialect), RemittanceInformation: Remittance(dialect) };
  const Initiation = Shape(
    {},
    { DebtorAccount: account, CreditorAccount: account, ...payee, ...furtherParties(dialect) },
  );
  const Instruction = Shape(
    {
      InstructionIdentification: Text(35),
      EndToEndIdentification: Text(35),
      InstructedAmount: Money,
      CreditorAccount: account,
    },
    { ...payee, LocalInstrument: Type.String(), UltimateCreditor: UltimateParty(dialect), SupplementaryData: FreeForm },
  );
  const ConsentId = Text(128);
  const payment = {
    ConsentId,
    PSUAuthenticationMethod: Type.String(),
    VRPType: Type.String(),
    Initiation,
    Instruction,
  };
  return {
    'vrp consent': Shape({
      Data: Shape({ ControlParameters, Initiation }, { ReadRefundAccount: Codes('Yes No') }),
      Risk: risk,
    }),
    'vrp order': Shape({ Data: Shape(payment, { PSUInteractionType: Interaction }), Risk: risk }),
    'vrp funds': Shape({ Data: Shape({ ConsentId, InstructedAmount: Money }, { Reference: Text(35) }) }),
  };
}
