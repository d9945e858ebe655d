import type { ActiveFault, FaultSpec } from '@sandbank/tpp';
import type { VNode } from 'preact';
import { act, useLive } from '../api';
import { Button, Card, Field, Form, Table, type Values } from '../parts';

/** Each effect's label, and the fault that it makes of the value typed beside it. */
const EFFECTS: Record<string, [label: string, make: (value?: string) => FaultSpec]> = {
  status: ['A status (500)', (value = '500') => ({ status: Number(value) })],
  errorCode: ['An error code (Field.Invalid)', (value = 'Field.Invalid') => ({ errorCode: value })],
  retryAfter: ['429, retry after seconds (5)', (value = '5') => ({ retryAfter: Number(value) })],
  html: ["A gateway's HTML page (503)", (value = '503') => ({ html: true, status: Number(value) })],
  delayMs: ['A delay in ms (3000)', (value = '3000') => ({ delayMs: Number(value) })],
  drop: ['Drop the connection', () => ({ drop: true })],
  loseReply: ['Do the work, lose the reply', () => ({ loseReply: true })],
  badSignature: ['A bad response signature', () => ({ badSignature: true })],
};
const METHODS = { '': 'Any', GET: 'GET', POST: 'POST', PUT: 'PUT', PATCH: 'PATCH', DELETE: 'DELETE' };

function add({ effect = '', value, times = '1', ...match }: Values): void {
  act('The fault is waiting', '/faults', { match, times: Number(times), ...EFFECTS[effect]?.[1](value) });
}

const listed = (members: object): string =>
  Object.entries(members)
    .map(([name, value]) => (value === true ? name : `${name} ${String(value)}`))
    .join(', ');

export function Faults(): VNode {
  const { data } = useLive<{ faults: ActiveFault[] }>('/faults');
  return (
    <>
      <Card title="Inject a fault">
        <Form button="Add fault" onSubmit={add}>
          <Field label="Method" name="method" options={METHODS} />
          <Field label="Path ends with" name="path" hint="/aisp/accounts/*/balances" />
          <Field label="Client id" name="clientId" hint="Any" />
          <Field label="Consent id" name="consentId" hint="Any" />
          <Field
            label="Effect"
            name="effect"
            options={Object.fromEntries(Object.entries(EFFECTS).map(([name, [label]]) => [name, label]))}
          />
          <Field label="Value" name="value" hint="As in brackets" />
          <Field label="Calls" name="times" hint="1" />
        </Form>
      </Card>
      <Card
        title="Waiting"
        actions={<Button onClick={() => act('The faults are gone', '/faults', {}, 'DELETE')}>Remove all</Button>}
      >
        <Table
          rows={data?.faults}
          empty="None. The bank is behaving itself."
          columns={{
            Matches: ({ match = {} }) => listed(match) || 'Any call',
            Effect: ({ id, remaining, match, ...effect }) => listed(effect),
            'Calls left': ({ remaining }) => remaining,
            Action: ({ id }) => (
              <Button tone="small" onClick={() => act('The fault is gone', `/faults/${id}`, {}, 'DELETE')}>
                Remove
              </Button>
            ),
          }}
        />
      </Card>
    </>
  );
}
