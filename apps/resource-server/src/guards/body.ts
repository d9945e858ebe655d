import type { Bank } from '@sandbank/bank';
import { parseJsonObject, readText } from '@sandbank/http';
import {
  describeViolation,
  dropViolations,
  formatPath,
  knownFields,
  Refusal,
  violationsOf,
  type ErrorCode,
  type Fault,
  type Violation,
  type Wire,
} from '@sandbank/standard';
import type { Context } from 'koa';
import type { Endpoint } from '../endpoint';

const MOST_FAULTS = 100;

const CODES: Record<Violation['kind'], ErrorCode> = {
  missing: 'Field.Missing',
  unexpected: 'Field.Unexpected',
  date: 'Field.InvalidDate',
  invalid: 'Field.Invalid',
};

function toFault(violation: Violation): Fault {
  return {
    code: CODES[violation.kind],
    path: formatPath(violation.path) || undefined,
    message: describeViolation(violation),
  };
}

/** Refuses with every fault at once: those against the schema, then those against the rules in what remains. */
export async function readBody(
  ctx: Context,
  expected: NonNullable<Endpoint['body']>,
  wire: Wire,
  bank: Bank,
): Promise<object> {
  const body = parseJsonObject(await readText(ctx));
  const schema = wire.requests[expected.schema];
  const violations = violationsOf(schema, body);
  dropViolations(body, violations);
  const broken = expected.rules(body, { profile: bank.profile, now: await bank.clock.now() });
  const faults = [...violations.slice(0, MOST_FAULTS).map(toFault), ...broken];
  if (faults.length > 0) throw Refusal.of(400, faults);
  return knownFields(schema, body) as object;
}
