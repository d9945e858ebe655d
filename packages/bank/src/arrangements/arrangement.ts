import type { Counterparty } from '../ledger/entry';
import { dayAfter, runTime } from './schedule';

interface Base {
  id: string;
  accountId: string;
}

export interface Beneficiary extends Base {
  kind: 'beneficiary';
  payee: Counterparty;
  reference?: string;
  trusted: boolean;
}

export const OFFER_TYPES = ['BalanceTransfer', 'LimitIncrease', 'MoneyTransfer', 'PromotionalRate', 'Other'] as const;

export interface Offer extends Base {
  kind: 'offer';
  type: (typeof OFFER_TYPES)[number];
  description: string;
  startsAt: number;
  endsAt?: number;
  rate?: number;
  amount?: number;
  currency: string;
}

/** An instruction to pay, once or regularly. Amounts are positive. Days are those set, before any move to a working day. */
export interface Instruction extends Base {
  kind: 'direct-debit' | 'standing-order' | 'scheduled-payment';
  payee: Counterparty;
  reference?: string;
  currency: string;
  amount: number;
  /** A bill that varies by up to this much either way. */
  spread?: number;
  /** The payee is another of the customer's accounts. */
  toAccountId?: string;
  /** The amount is whatever that account owed at the start of the month. */
  clearsBalance?: boolean;
  frequency?: string;
  firstDay: number;
  finalDay?: number;
  /** Absent once there is nothing more to pay. */
  nextDay?: number;
  cancelled?: boolean;
  previous?: { at: number; amount: number };
}

/** What is set up on an account, beside its entries. */
export type Arrangement = Beneficiary | Offer | Instruction;
export type ArrangementOf<Kind extends Arrangement['kind']> = Kind extends Instruction['kind']
  ? Instruction
  : Extract<Arrangement, { kind: Kind }>;

export const INSTRUCTION_KINDS = ['direct-debit', 'standing-order', 'scheduled-payment'] as const;

type Timing = Pick<Instruction, 'frequency' | 'nextDay' | 'finalDay'>;

export function nextRun({ frequency, nextDay }: Timing): number | undefined {
  return nextDay === undefined ? undefined : runTime(frequency, nextDay);
}

/** Moves an instruction past the payment that has fallen due, whether or not it was paid. */
export function moveOn(instruction: Timing): void {
  const { frequency, nextDay, finalDay = Infinity } = instruction;
  const following = frequency === undefined || nextDay === undefined ? undefined : dayAfter(frequency, nextDay);
  instruction.nextDay = following !== undefined && following <= finalDay ? following : undefined;
}
