import type { PaymentSummary } from '@sandbank/tpp';
import type { VNode } from 'preact';
import { act, useLive } from '../api';
import { Badge, Button, Card, Facts, money, Placeholder, Split, Table, Timeline, timeOf } from '../parts';

const sumOf = ({ amount, currency = '' }: PaymentSummary): string =>
  amount === undefined ? '' : money(amount, currency);

function Detail({ id }: { id: string }): VNode {
  const path = `/payments/${encodeURIComponent(id)}`;
  const { data: payment, error } = useLive<PaymentSummary>(path);
  if (payment === undefined || error) return <Placeholder error={error} />;
  const { state, payee } = payment;
  const force = (outcome: string, done: string) => (): void => act(done, `${path}/outcome`, { outcome });
  return (
    <Card
      title={payee === undefined ? 'A file of payments' : `${sumOf(payment)} to ${payee}`}
      actions={<Badge>{state}</Badge>}
    >
      <Facts
        facts={{
          Id: id,
          Status: `${payment.status} (${payment.version})`,
          From: payment.accountId,
          Reference: payment.reference,
          Client: payment.clientId,
        }}
      />
      <div class="actions">
        {state === 'signing' && (
          <Button tone="primary" onClick={() => act('The signatory has approved', `${path}/authorisations`)}>
            Approve as signatory
          </Button>
        )}
        {['pending', 'scheduled', 'sent'].includes(state) && (
          <Button onClick={force('settle', 'The order has been run')}>Settle now</Button>
        )}
        {['pending', 'signing', 'scheduled', 'sent'].includes(state) && (
          <Button tone="danger" onClick={force('reject', 'The order is rejected')}>
            Reject
          </Button>
        )}
        <a href={`#/consents/${payment.consentId}`}>Its consent</a>
      </div>
      <h3>Timeline</h3>
      <Timeline events={payment.timeline} />
    </Card>
  );
}

export function Payments({ id }: { id?: string }): VNode {
  const { data } = useLive<{ payments: PaymentSummary[] }>('/payments');
  return (
    <Split detail={id && <Detail key={id} id={id} />}>
      <Card>
        <Table
          rows={data?.payments}
          empty='No payments yet. "sandbank demo" makes one.'
          isChosen={({ paymentId }) => paymentId === id}
          columns={{
            Payee: ({ paymentId, payee = 'A file', type }) => (
              <>
                <a href={`#/payments/${paymentId}`}>{payee}</a>
                <small>{type}</small>
              </>
            ),
            State: ({ state }) => <Badge>{state}</Badge>,
            Created: ({ createdAt }) => <span class="soft">{timeOf(createdAt)}</span>,
            Amount: sumOf,
          }}
        />
      </Card>
    </Split>
  );
}
