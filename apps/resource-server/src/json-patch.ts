import { Type } from '@sinclair/typebox';
import { MAX_BODY_BYTES, parseJson, parseJsonObject, toText } from '@sandbank/http';
import { badRequest, Codes, conform, messageOf, Shape } from '@sandbank/standard';
import { applyPatch, type Operation } from 'rfc6902';

const Pointer = Type.String({ pattern: '^/', title: 'a JSON Pointer such as /Risk/PaymentContextCode' });
const Patch = Type.Array(Shape({ op: Codes('add remove replace move copy test'), path: Pointer }, { from: Pointer }), {
  maxItems: 100,
});

function problemOf(document: object, operation: Operation): string | undefined {
  // The library would step over these names, and so apply the operation somewhere else.
  if (/\/(?:__proto__|constructor|prototype)(?:\/|$)/.test(operation.path)) return `there is no ${operation.path}`;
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
