import type { TSchema } from '@sinclair/typebox';
import { Refusal, type ErrorCode, type Fault } from './errors';
import {
  describeViolation,
  dropViolations,
  formatPath,
  knownFields,
  violationsOf,
  type Sound,
  type Violation,
} from './validation';

const MOST_FAULTS = 100;

const CODES: Record<Violation['kind'], ErrorCode> = {
  missing: 'Field.Missing',
  unexpected: 'Field.Unexpected',
  date: 'Field.InvalidDate',
  invalid: 'Field.Invalid',
};

function toFault(violation: Violation): Fault {
  const path = formatPath(violation.path) || undefined;
  const isFrequency = violation.kind === 'invalid' && /\.Frequency(?:\.Type)?$/.test(path ?? '');
  return {
    code: isFrequency ? 'Unsupported.Frequency' : CODES[violation.kind],
    path,
    message: describeViolation(violation),
  };
}

/** A fault whose message begins with its path. */
export function faultAt(code: ErrorCode, path: string, problem: string): Fault {
  return { code, path, message: `${path} ${problem}` };
}

export function refuseIfAny(faults: Iterable<Fault>): void {
  const all = [...faults].slice(0, MOST_FAULTS);
  if (all.length > 0) throw Refusal.of(400, all);
}

/**
 * Refuses with every fault at once: those against the schema, then those against the rules in what remains. Returns
 * the fields that the schema names.
 */
export function judge<Body>(schema: TSchema, body: object, rules: (sound: Sound<Body>) => Iterable<Fault>): Body {
  const violations = violationsOf(schema, body);
  dropViolations(body, violations);
  const known = knownFields(schema, body);
  // A rule would take a dropped field for one that was never sent.
  const dropped = new Set(violations.map(({ path }) => formatPath(path)));
  const broken = [...rules(known as Sound<Body>)].filter(({ path = '' }) => !dropped.has(path));
  refuseIfAny([...violations.slice(0, MOST_FAULTS).map(toFault), ...broken]);
  return known as Body;
}
