import fc from 'fast-check';
import { fieldsOf, fitting, textOf, wildName, wildText, wildValue } from './values';

const position = fc.noBias(fc.nat(99_999));
const isContainer = (value) => typeof value === 'object' && value !== null;

/** Replaces up to `drop` characters somewhere in a text. */
export const splices = fc.record({ from: position, drop: fc.constantFrom(0, 0, 1, 3, 99_999), insert: wildText });

export function spliced(text, { from, drop, insert }) {
  const at = from % (text.length + 1);
  return text.slice(0, at) + insert + text.slice(at + drop);
}

const blindEdits = fc.oneof(
  { weight: 5, arbitrary: fc.record({ at: position, set: wildValue }) },
  { weight: 2, arbitrary: fc.record({ at: position, splice: splices }) },
  fc.record({ at: position, set: fc.constant(undefined) }),
  fc.record({ at: position, twice: fc.constant(true) }),
  fc.record({ at: position, add: fc.tuple(wildName, wildValue) }),
);

/** Changes to a value that is not known yet. With its schema, most set one of its fields to a value of the right form. */
export function editsOf(schema) {
  const fields = schema ? fieldsOf(schema) : [];
  if (fields.length === 0) return blindEdits;
  const informed = fc.noBias(fc.constantFrom(...fields)).chain(([path, field]) => {
    return fc.record({ path: fc.constant(path), set: fitting(field) });
  });
  return fc.oneof({ weight: 2, arbitrary: informed }, blindEdits);
}

function pathsIn(value, path = []) {
  const keys = Array.isArray(value) ? [...value.keys()] : Object.keys(isContainer(value) ? value : {});
  return keys.flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])]);
}

function changedAt(value, [key, ...rest], change) {
  if (key === undefined) return change(value);
  const member = changedAt(isContainer(value) ? value[key] : undefined, rest, change);
  if (typeof key === 'number') return Object.assign(Array.isArray(value) ? [...value] : [], { [key]: member });
  return { ...(isContainer(value) && value), [key]: member };
}

/** A copy of the value with one edit. A field that is undefined can be chosen, which is how optional ones are offered. */
export function edited(value, { at, path, set, splice, twice, add }) {
  const paths = pathsIn(value);
  const chosen = path ?? paths[at % paths.length] ?? [];
  if (add) return changedAt(value, chosen.slice(0, -1), (parent) => ({ ...parent, [add[0]]: add[1] }));
  if (splice) return changedAt(value, chosen, (old) => spliced(textOf(old), splice));
  return changedAt(value, chosen, (old) => (twice ? [old, old].flat() : set));
}

/** Texts that are a few splices away from one of the examples. */
export function near(...examples) {
  const characters = [...new Set(examples.join('') + '0123456789')];
  const alike = fc.string({ unit: fc.constantFrom(...characters), maxLength: 2 });
  const slip = fc.record({ from: position, drop: fc.nat(2), insert: alike });
  const changes = fc.array(fc.oneof({ weight: 3, arbitrary: slip }, splices), { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...examples), changes).map(([example, some]) => some.reduce(spliced, example));
}
