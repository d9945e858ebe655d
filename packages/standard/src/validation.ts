import type { Static, TSchema } from '@sinclair/typebox';
import { Ajv, type DefinedError } from 'ajv';
import { DATE_TIME_EXAMPLE, parseDateTime } from './dates';
import { quote, truncate } from './errors';

export type FieldPath = readonly (string | number)[];

export interface Violation {
  kind: 'missing' | 'unexpected' | 'date' | 'invalid';
  path: FieldPath;
  /** Reads on from the field's name: "is required". */
  problem: string;
  /** The fields that could have stood where an unexpected one does. */
  known?: string[];
}

/** A body from which the faulty fields were dropped: whatever is still there has the right type. */
export type Sound<T> = T extends readonly (infer Item)[]
  ? (Sound<Item> | undefined)[]
  : T extends object
    ? { [Key in keyof T]?: Sound<T[Key]> }
    : T;

// ajv compiles each schema on first use and keeps the result.
const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  allowUnionTypes: true,
  validateSchema: false,
  meta: false,
  formats: {
    'date-time': (text: string) => parseDateTime(text) !== undefined,
    uri: (text: string) => /^[!-~]+$/.test(text) && URL.canParse(text),
  },
});

export function formatPath(path: FieldPath): string {
  const parts = path.map((part, index) => (typeof part === 'number' ? `[${part}]` : index === 0 ? part : `.${part}`));
  return truncate(parts.join(''), 200);
}

export function describeViolation({ path, problem }: Violation, whole = 'The body'): string {
  return `${formatPath(path) || whole} ${problem}`;
}

function expectation(error: DefinedError): string {
  const title: unknown = error.parentSchema?.title;
  switch (error.keyword) {
    case 'type':
      return `must be of type ${[error.params.type].flat().join(' or ')}`;
    case 'enum':
      return `must be one of ${truncate(error.params.allowedValues.join(', '), 420)}`;
    case 'format':
      if (error.params.format === 'uri') return 'must be an absolute URL';
      return `must be an ISO 8601 date-time such as ${DATE_TIME_EXAMPLE}`;
    case 'pattern':
      return typeof title === 'string' ? `must be ${title}` : `must match ${error.params.pattern}`;
    case 'maxLength':
      return `must have at most ${error.params.limit} characters`;
    default:
      return (error.message ?? 'is invalid').replace('NOT', 'not');
  }
}

function toViolation(error: DefinedError): Violation {
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((part) => (/^\d+$/.test(part) ? Number(part) : part));
  if (error.keyword === 'required') {
    return { kind: 'missing', path: [...path, error.params.missingProperty], problem: 'is required' };
  }
  if (error.keyword === 'additionalProperties') {
    const known = Object.keys((error.parentSchema?.properties ?? {}) as object);
    const problem = `is not a known field (known here: ${known.join(', ') || 'none'})`;
    return { kind: 'unexpected', path: [...path, error.params.additionalProperty], problem, known };
  }
  if ((error.keyword === 'minLength' || error.keyword === 'minItems') && error.params.limit === 1) {
    return { kind: 'invalid', path, problem: 'must not be empty' };
  }
  const problem = `is ${quote(error.data)}, but ${expectation(error)}`;
  return {
    kind: error.keyword === 'format' && error.params.format === 'date-time' ? 'date' : 'invalid',
    path,
    problem,
  };
}

/** Everything that is wrong with a value, once for each field. */
export function violationsOf(schema: TSchema, value: unknown): Violation[] {
  const validate = ajv.compile(schema);
  if (validate(value)) return [];
  const byField = new Map<string, Violation>();
  for (const error of validate.errors as DefinedError[]) {
    // The branch of an if/else has already reported the cause.
    if (error.keyword === 'if') continue;
    const violation = toViolation(error);
    const field = JSON.stringify(violation.path);
    if (!byField.has(field)) byField.set(field, violation);
  }
  return [...byField.values()];
}

/** Returns the value with its type, or throws what `refuse` makes of a sentence that names every violation. */
export function conform<Schema extends TSchema>(
  schema: Schema,
  value: unknown,
  refuse: (problems: string) => Error,
): Static<Schema> {
  const violations = violationsOf(schema, value);
  if (violations.length > 0) throw refuse(violations.map((violation) => describeViolation(violation)).join('; '));
  return value;
}

/** Drops the faulty fields in place, so that rules can still judge the rest. The value itself must be an object. */
export function dropViolations(value: unknown, violations: readonly Violation[]): void {
  for (const { path } of violations) {
    const parent = path.slice(0, -1).reduce((node, key) => (node as Record<string, unknown> | undefined)?.[key], value);
    if (parent !== undefined) Reflect.deleteProperty(parent as object, path.at(-1) ?? '');
  }
}

interface Node {
  format?: string;
  properties?: Record<string, Node>;
  items?: Node;
}

function copy({ format, properties = {}, items = {} }: Node, value: unknown, keepsUnknown: boolean): unknown {
  if (typeof value === 'string') return format === 'date-time' ? parseDateTime(value)?.text : value;
  if (Array.isArray(value)) return value.map((item) => copy(items, item, keepsUnknown));
  if (typeof value !== 'object' || value === null || Object.keys(properties).length === 0) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => {
      if (Object.hasOwn(properties, name)) return [[name, copy(properties[name] ?? {}, member, keepsUnknown)]];
      return keepsUnknown ? [[name, member]] : [];
    }),
  );
}

/**
 * A sound value without the fields that its schema does not name. Many of the standard's objects allow any field, and
 * one that was never checked must not be acted on. An object that names no field at all is free-form.
 */
export function knownFields(schema: TSchema, value: unknown): unknown {
  return copy(schema as Node, value, false);
}

/** A valid value as the bank plays it back: whole, with each date-time in the form that a response must have. */
export function asPlayedBack(schema: TSchema, value: unknown): unknown {
  return copy(schema as Node, value, true);
}
