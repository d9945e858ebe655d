function frozen(value: unknown): unknown {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

/** Gives a way to read JSON out of a row that `lookUp` shares: once for each row, and frozen, since it is shared too. */
export function parsedOnce<Row extends object, Value>(textOf: (row: Row) => string): (row: Row) => Value {
  const kept = new WeakMap<Row, Value>();
  return (row) => {
    let value = kept.get(row);
    if (value === undefined) kept.set(row, (value = frozen(JSON.parse(textOf(row))) as Value));
    return value;
  };
}
