import type { AccountDetail, CustomerSummary } from '@sandbank/tpp';
import type { VNode } from 'preact';
import { act, useLive } from '../api';
import { BalanceChart } from '../chart';
import { Badge, Button, Card, Field, Form, money, Placeholder, Split, Table, timeOf } from '../parts';

function Account({ id }: { id: string }): VNode {
  const path = `/accounts/${encodeURIComponent(id)}`;
  const { data: account, error } = useLive<AccountDetail>(path);
  if (account === undefined || error) return <Placeholder error={error} />;
  const { currency } = account;
  const close = (): void => {
    if (confirm(`Close ${id}? Only a reset brings it back.`)) act('The account is closed', `${path}/close`);
  };
  return (
    <Card
      title={account.nickname}
      actions={
        <Button tone="danger" onClick={close}>
          Close account
        </Button>
      }
    >
      <p class="figure">
        <span data-testid="balance">{money(account.balance, currency)}</span>
        <small>{money(account.available, currency)} available</small>
      </p>
      <BalanceChart history={account.history} currency={currency} />
      <Form
        button="Add transaction"
        onSubmit={(values) => act('The transaction is added', `${path}/transactions`, values)}
      >
        <Field label="Amount" name="amount" hint="-12.50" isRequired />
        <Field label="Description" name="description" />
      </Form>
      <Form button="Set balance" onSubmit={(values) => act('The balance is set', `${path}/balance`, values)}>
        <Field label="New balance" name="amount" isRequired />
      </Form>
      <Table
        rows={account.transactions}
        empty="No transactions."
        columns={{
          Transaction: ({ description, at, status }) => (
            <>
              {description} {status === 'pending' && <Badge>{status}</Badge>}
              <small>{timeOf(at)}</small>
            </>
          ),
          Amount: ({ amount }) => money(amount, currency),
        }}
      />
    </Card>
  );
}

export function Customers({ id }: { id?: string }): VNode {
  const { data } = useLive<{ customers: CustomerSummary[] }>('/customers');
  const chosen = id ?? data?.customers[0]?.accounts[0]?.accountId;
  return (
    <Split detail={chosen && <Account key={chosen} id={chosen} />}>
      {data?.customers.map(({ username, name, accounts }) => (
        <Card key={username} title={name} actions={<code>{username}</code>}>
          <Table
            rows={accounts}
            empty="No accounts."
            isChosen={({ accountId }) => accountId === chosen}
            columns={{
              Account: ({ accountId, nickname, identifications }) => (
                <>
                  <a href={`#/customers/${accountId}`}>{nickname}</a>
                  <small>
                    {accountId} · {identifications[0]?.identification}
                  </small>
                </>
              ),
              Balance: ({ balance, currency }) => money(balance, currency),
            }}
          />
        </Card>
      ))}
    </Split>
  );
}
