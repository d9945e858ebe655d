import { parseDateTime } from '../dates';
import { quote, type Fault } from '../errors';
import { faultAt } from '../faults';
import { formatPath, type FieldPath } from '../validation';

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function isSameTime(path: FieldPath, first: unknown, second: unknown): boolean {
  if (!/Date(?:Time)?$/.test(String(path.at(-1))) || typeof first !== 'string' || typeof second !== 'string')
    return false;
  return parseDateTime(first)?.at === (parseDateTime(second)?.at ?? NaN);
}

/** Each field in which a request departs from its consent. Two ways of writing one instant agree. */
export function* mismatches(agreed: unknown, sent: unknown, path: FieldPath): Generator<Fault> {
  if (isContainer(agreed) && isContainer(sent) && Array.isArray(agreed) === Array.isArray(sent)) {
    const own = (value: Record<string, unknown>, key: string): unknown =>
      Object.hasOwn(value, key) ? value[key] : undefined;
    for (const key of new Set([...Object.keys(agreed), ...Object.keys(sent)])) {
      yield* mismatches(own(agreed, key), own(sent, key), [...path, Array.isArray(agreed) ? Number(key) : key]);
    }
  } else if (agreed !== sent && !isSameTime(path, agreed, sent)) {
    const found = sent === undefined ? 'absent' : quote(sent);
    yield faultAt('Resource.ConsentMismatch', formatPath(path), `is ${found}, but the consent has ${quote(agreed)}`);
  }
}
