import type { JournalEntry } from '@sandbank/tpp';
import type { Verdict } from '../verdicts';
import type { Script } from './folder';
import type { Result } from './server';

/** One run of one script. Its id alone does not tell which script it was. */
export type Judged = Partial<Result> & { id: string; method: string };

export const isRunOf = (script: Script, { id, method }: Judged): boolean =>
  id === script.id && method === script.method.toUpperCase();

/** Whether the suite has so far run only another script with the same id. */
export function isHiddenByTwin(script: Script, judged: Judged[]): boolean {
  return judged.some(({ id }) => id === script.id) && !judged.some((run) => isRunOf(script, run));
}

function isForEarlierVersions({ apiVersion = '' }: Script, release: string): boolean {
  return (
    apiVersion.startsWith('<') && release.slice(1).localeCompare(apiVersion.slice(1), 'en', { numeric: true }) >= 0
  );
}

/** A script passes only if the suite said so. The journal adds the bank's side of a failure. */
export function judge(
  script: Script,
  release: string,
  judged: Judged[],
  journal: JournalEntry[],
): Pick<Verdict, 'outcome' | 'why'> {
  const calls = journal.filter(({ request }) => request?.headers['x-fcs-testcase-id'] === script.id);
  const refusal = calls.find(({ status }) => status >= 400);
  const banksSide = refusal === undefined ? [] : [`The bank answered ${refusal.status}: ${refusal.reason}`];
  const runs = judged.filter((run) => isRunOf(script, run));
  const failure = runs.find(({ pass }) => pass !== true);
  if (failure !== undefined) return { outcome: 'failed', why: [...(failure.fail ?? []), ...banksSide].join('\n  ') };
  if (runs.length > 0) return { outcome: 'passed' };

  if (script.parameters?.requestConsent === 'true' && calls.length > 0) {
    return calls.every(({ status }) => status === 201)
      ? { outcome: 'set-up', why: 'the bank answered 201, and the suite reports no verdict' }
      : { outcome: 'failed', why: banksSide[0] ?? 'The bank did not answer 201' };
  }
  if (isForEarlierVersions(script, release)) return { outcome: 'not run', why: `it is for ${script.apiVersion}` };
  if (isHiddenByTwin(script, judged)) return { outcome: 'not run', why: 'the suite kept another script with its id' };
  return { outcome: 'not run', why: `the suite selects ${script.uri} for no declared endpoint` };
}
