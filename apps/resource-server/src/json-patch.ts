import { Type } from '@sinclair/typebox';
import { MAX_BODY_BYTES, parseJson, parseJsonObject, toText } from '@sandbank/http';
import { badRequest, Codes, conform, messageOf, Shape } from '@sandbank/standard';
import { applyPatch, type Operation } from 'rfc6902';

const Pointer = Type.String({ pattern: '^/', title: 'a JSON Pointer such as /Risk/PaymentContextCode' });
const Patch = Type.Array(Shape({ op: Codes('add remove replace move copy test'), path: Pointer }, { from: Pointer }), {
  maxItems: 100,
});

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** The library would also follow what a value inherits, such as /toString, and steps over three names altogether. */
function leadsToData(document: object, pointer: string, mayBeNew: boolean): boolean {
  const steps = pointer.split('/').slice(1);
  let node: unknown = document;
  return steps.every((step, index) => {
    const name = step.replaceAll('~1', '/').replaceAll('~0', '~');
    if (!isContainer(node) || ['__proto__', 'constructor', 'prototype'].includes(name)) return false;
    const isNew = mayBeNew && index === steps.length - 1;
    if (Array.isArray(node) && !/^(?:0|[1-9]\d*|-)$/.test(name)) return false;
    if (isNew) return !Array.isArray(node) || name === '-' || Number(name) <= node.length;
    if (!Object.hasOwn(node, name)) return false;
    node = node[name];
    return true;
  });
}

function problemOf(document: object, operation: Operation): string | undefined {
  const { op, path, from, value }: { op: string; path: string; from?: string; value?: unknown } = operation;
  const takesFrom = op === 'move' || op === 'copy';
  if (takesFrom && from === undefined) return `${op} needs from`;
  if (!takesFrom && op !== 'remove' && value === undefined) return `${op} needs a value`;
  if (takesFrom && !leadsToData(document, from ?? '', false)) return `there is no ${from ?? ''}`;
  if (!leadsToData(document, path, takesFrom || op === 'add')) return `there is no ${path}`;
  if (operation.op === 'move' && operation.path.startsWith(`${operation.from}/`)) return 'it moves a value into itself';
  try {
    return applyPatch(document, [operation])[0]?.message;
  } catch (error) {
    return messageOf(error);
  }
}

/** RFC 6902, on a copy. Each step is held to the limits of a body, since copying can double a document. */
export function applyJsonPatch(document: object, bytes: Buffer): object {
  const operations = conform(Patch, parseJson(toText(bytes)), (problems) =>
    badRequest('Resource.InvalidFormat', `The body must be a JSON Patch: ${problems}`),
  ) as Operation[];
  let patched = parseJsonObject(JSON.stringify(document));
  for (const [index, operation] of operations.entries()) {
    const refuse = (problem: string): Error =>
      badRequest('Field.Invalid', `Operation ${index} cannot be applied: ${problem}`, `[${index}].path`);
    const problem = problemOf(patched, operation);
    if (problem !== undefined) throw refuse(problem);
    const text = JSON.stringify(patched);
    if (text.length > MAX_BODY_BYTES) throw refuse('the result is too large');
    patched = parseJsonObject(text);
  }
  return patched;
}
