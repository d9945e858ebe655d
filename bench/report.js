export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

const show = (value, unit) =>
  `${value.toLocaleString('en-GB', { maximumFractionDigits: value < 100 ? 1 : 0 })} ${unit}`;

/**
 * A row has its `title`, its `unit` and `figures` by engine. To be compared it has `against`, which is a name and either
 * one figure or one for each engine, and `most` or `least` for the ratio.
 */
function cells({ title, unit, figures, against: [name, base] = [], most = Infinity, least = 0 }, engines) {
  const target = most < Infinity ? `at most ${most}` : least > 0 ? `at least ${least}` : '';
  const results = engines.flatMap((engine) => {
    const ratio = figures[engine] / (base?.[engine] ?? base);
    const verdict = ratio <= most && ratio >= least ? '' : ' (missed)';
    return [show(figures[engine], unit), name ? ratio.toFixed(2) + verdict : ''];
  });
  return [title, [name, typeof base === 'number' && show(base, unit)].filter(Boolean).join(': '), target, ...results];
}

export function printTable(rows, engines) {
  const table = [
    ['Measure', 'Against', 'Target', ...engines.flatMap((engine) => [engine, 'Ratio'])],
    ...rows.map((row) => cells(row, engines)),
  ];
  const widths = table[0].map((_title, column) => Math.max(...table.map((row) => row[column].length)));
  table.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of table) console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}
