import type { JourneyResult, StepResult } from './run';

/** XML 1.0 cannot hold most control characters, even escaped. */
function escaped(text: string): string {
  return text
    .replace(/[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function totals(steps: StepResult[]): string {
  const count = (wanted: string): number => steps.filter(({ outcome }) => outcome === wanted).length;
  const time = steps.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return `tests="${steps.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}" time="${time}"`;
}

function testCase(
  { name, file }: JourneyResult,
  { title, line, outcome, seconds, failure = [] }: StepResult,
  index: number,
): string {
  const inner = {
    passed: '',
    skipped: '<skipped/>',
    failed: `<failure message="${escaped(`${file}:${line}: ${failure.at(-1) ?? ''}`)}">${escaped(failure.join('\n'))}</failure>`,
  };
  return `    <testcase classname="${escaped(name)}" name="${index + 1}. ${escaped(title)}" file="${escaped(file)}" line="${line}" time="${seconds.toFixed(3)}">${inner[outcome]}</testcase>`;
}

/** A suite for each journey, and a case for each step. */
export function toJUnit(journeys: JourneyResult[]): string {
  const suites = journeys.flatMap((journey) => [
    `  <testsuite name="${escaped(journey.name)}" ${totals(journey.steps)}>`,
    ...journey.steps.map((step, index) => testCase(journey, step, index)),
    '  </testsuite>',
  ]);
  const all = totals(journeys.flatMap(({ steps }) => steps));
  return ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuites ${all}>`, ...suites, '</testsuites>', ''].join('\n');
}
