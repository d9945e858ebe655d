import { STATUS_CODES } from 'node:http';
import { Refusal } from '@sandbank/standard';

/** A refusal whose problem document has members beyond the usual ones. */
export class DetailedRefusal extends Refusal {
  constructor(
    status: number,
    reason: string,
    readonly members: object,
  ) {
    super(status, reason);
  }
}

/** RFC 9457. */
export function problemOf(refusal: Refusal): object {
  const { status, message: detail } = refusal;
  const members = refusal instanceof DetailedRefusal ? refusal.members : {};
  return { type: 'about:blank', title: STATUS_CODES[status], status, detail, ...members };
}
