/** Shows a command's result: as one line of JSON for programs, or as text for people. */
export function print(json: boolean | undefined, result: object, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(result) : text}\n`);
}

/** Progress and notices go to standard error, which keeps standard output for the result. */
export function report(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** Indented rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) => `  ${row.map((cell, column) => printable(cell).padEnd(widthOf(column))).join('  ')}`.trimEnd())
    .join('\n');
}

/** Text that came from a TPP or a file must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}
