/** `set-up` is a script that the tool runs to get a consent, and gives no verdict on. */
const OUTCOMES = ['passed', 'failed', 'set-up', 'not run'] as const;

export interface Verdict {
  /** The manifest or the tool that the script belongs to. */
  group: string;
  id: string;
  outcome: (typeof OUTCOMES)[number];
  why?: string;
}

function countLine(name: string, verdicts: Verdict[]): string {
  const counts = OUTCOMES.map((outcome) => `${verdicts.filter((each) => each.outcome === outcome).length} ${outcome}`);
  return `${name}: ${counts.join(', ')}, of ${verdicts.length}`;
}

/** A line for each script that did not pass, and then the counts. */
export function describe(verdicts: Verdict[]): string {
  const groups = [...new Set(verdicts.map(({ group }) => group))];
  const inGroup = (name: string): Verdict[] => verdicts.filter(({ group }) => group === name);
  return [
    ...verdicts.filter(({ outcome }) => outcome !== 'passed').map(({ id, outcome, why }) => `${outcome} ${id}: ${why}`),
    ...(groups.length > 1 ? groups.map((name) => countLine(name, inGroup(name))) : []),
    countLine('total', verdicts),
  ].join('\n');
}
