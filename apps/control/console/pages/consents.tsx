import type { ConsentSummary } from '@sandbank/tpp';
import type { VNode } from 'preact';
import { act, useLive } from '../api';
import { Badge, Button, Card, Code, Facts, Placeholder, Split, Table, Timeline, timeOf } from '../parts';

function Detail({ id }: { id: string }): VNode {
  const path = `/consents/${encodeURIComponent(id)}`;
  const { data: consent, error } = useLive<ConsentSummary>(path);
  if (consent === undefined || error) return <Placeholder error={error} />;
  const { type, state } = consent;
  return (
    <Card title={`Consent: ${type}`} actions={<Badge>{state}</Badge>}>
      <Facts
        facts={{
          Id: id,
          Status: `${consent.status} (${consent.version})`,
          Client: consent.clientId,
          Accounts: consent.accountIds.join('\n'),
        }}
      />
      {state === 'authorised' && (
        <div class="actions">
          <Button onClick={() => act('Its access tokens have expired', '/tokens/expire', { consentId: id })}>
            Expire tokens
          </Button>
          {['accounts', 'funds', 'vrp'].includes(type) && (
            <>
              <Button onClick={() => act('It now needs re-authentication', `${path}/reauthenticate`)}>
                Demand re-authentication
              </Button>
              <Button tone="danger" onClick={() => act('The customer has withdrawn access', `${path}/revoke`)}>
                Revoke
              </Button>
            </>
          )}
        </div>
      )}
      <h3>Timeline</h3>
      <Timeline events={consent.timeline} />
      <h3>Terms</h3>
      <Code>{JSON.stringify(consent.terms, null, 2)}</Code>
    </Card>
  );
}

export function Consents({ id }: { id?: string }): VNode {
  const { data } = useLive<{ consents: ConsentSummary[] }>('/consents');
  return (
    <Split detail={id && <Detail key={id} id={id} />}>
      <Card>
        <Table
          rows={data?.consents}
          empty='No consents yet. "sandbank demo" makes some.'
          isChosen={({ consentId }) => consentId === id}
          columns={{
            Consent: ({ consentId, type }) => (
              <>
                <a href={`#/consents/${consentId}`}>{type}</a>
                <small>{consentId.slice(0, 12)}</small>
              </>
            ),
            State: ({ state }) => <Badge>{state}</Badge>,
            Customer: ({ customer }) => customer,
            Created: ({ createdAt }) => <span class="soft">{timeOf(createdAt)}</span>,
          }}
        />
      </Card>
    </Split>
  );
}
