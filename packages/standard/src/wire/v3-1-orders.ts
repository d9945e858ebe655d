import { formatDateTime } from '../dates';
import { truncate } from '../errors';
import { ORDERS, type OrderStatus } from '../payments/types';
import type { Wire } from './wire';

const SETTLEMENT: Record<OrderStatus, string> = {
  pending: 'Pending',
  signing: 'Pending',
  scheduled: 'Pending',
  sent: 'AcceptedSettlementInProcess',
  settled: 'AcceptedSettlementCompleted',
  credited: 'AcceptedCreditSettlementCompleted',
  rejected: 'Rejected',
  cancelled: 'Rejected',
};

/** An order for later tells only whether it has been set up. */
const INITIATION: Partial<Record<OrderStatus, string>> = {
  pending: 'InitiationPending',
  signing: 'InitiationPending',
  rejected: 'InitiationFailed',
  cancelled: 'Cancelled',
};

const STEPS: Record<OrderStatus, string> = {
  ...SETTLEMENT,
  signing: 'PartiallyAcceptedTechnicalCorrect',
  scheduled: 'AcceptedTechnicalValidation',
  cancelled: 'Cancelled',
};

export const V3_1_ORDERS: Pick<Wire, 'orderStatus' | 'orderStep' | 'signingStatuses'> = {
  orderStatus: (type, { status, at, reason }) => ({
    Status: ORDERS[type].timing === 'immediate' ? SETTLEMENT[status] : (INITIATION[status] ?? 'InitiationCompleted'),
    StatusUpdateDateTime: formatDateTime(at),
    ...(type === 'vrp' &&
      status === 'rejected' && { StatusReason: 'UK.OBIE.OtherReason', StatusReasonDescription: reason?.text }),
  }),
  orderStep: ({ transactionId, status, at, reason }, instrument) => ({
    PaymentTransactionId: transactionId,
    Status: STEPS[status],
    StatusUpdateDateTime: formatDateTime(at),
    StatusDetail: {
      LocalInstrument: instrument,
      Status: STEPS[status],
      StatusReason: status === 'rejected' ? 'ProprietaryRejection' : undefined,
      StatusReasonDescription: reason && truncate(reason.text, 128),
    },
  }),
  signingStatuses: { awaiting: 'AwaitingFurtherAuthorisation', authorised: 'Authorised', rejected: 'Rejected' },
};
