import type { Account, Choice, Consent, Customer } from '@sandbank/bank';
import { describeDate, describeMoney, describeNumber } from '@sandbank/standard';
import type { VNode } from 'preact';
import { Alert, Form, Layout, RejectButton, type JourneyView } from './parts';
import { describePermissions, describeWindow, PURPOSES } from './wording';

interface Offered {
  account: Account;
  booked: number;
}

interface ReviewProps {
  view: JourneyView;
  customer: Customer;
  offered: Offered[];
  obstacle: Choice['obstacle'];
  error?: string;
}

const TITLES: Record<Consent['kind'], string> = {
  accounts: 'Share your account information',
  funds: 'Allow funds checks',
};

const OBSTACLES: Record<NonNullable<Choice['obstacle']>, string> = {
  'another-customer': 'Someone else agreed to this request, and only they can renew it.',
  'no-account': 'This request is for an account that you do not hold.',
};

function Terms({ consent }: { consent: Consent }): VNode {
  const items =
    consent.kind === 'accounts'
      ? describePermissions(consent.terms.permissions)
      : [
          {
            title: 'Whether you have enough money for a purchase',
            detail: 'Only yes or no. It never sees your balance.',
          },
        ];
  const history = consent.kind === 'accounts' ? describeWindow(consent.terms) : undefined;
  const { expires } = consent.terms;
  return (
    <section class="panel">
      <h2>What it will see</h2>
      <ul class="ticks" data-testid="permissions">
        {items.map(({ title, detail }) => (
          <li>
            <strong>{title}</strong>
            <small>{detail}</small>
          </li>
        ))}
      </ul>
      <dl>
        {history && (
          <div>
            <dt>History</dt>
            <dd data-testid="window">{history}</dd>
          </div>
        )}
        <div>
          <dt>Access ends</dt>
          <dd data-testid="expiry">{expires ? describeDate(expires.at) : 'When you stop it'}</dd>
        </div>
      </dl>
    </section>
  );
}

function Accounts({ consent, offered, error }: { consent: Consent; offered: Offered[]; error?: string }): VNode {
  return (
    <fieldset aria-describedby={error && 'alert'}>
      <legend>{offered.length > 1 ? 'Choose your accounts' : 'Your account'}</legend>
      {offered.map(({ account, booked }) => (
        <label class="row">
          <input
            type="checkbox"
            name="accountId"
            value={account.id}
            checked={offered.length === 1 || consent.accountIds.includes(account.id)}
            data-testid={`account-${account.id}`}
          />
          <span>
            <strong>{account.nickname}</strong>
            <small>{describeNumber(account.identifications[0])}</small>
          </span>
          <span class="amount">{describeMoney(booked, account.currency)}</span>
        </label>
      ))}
    </fieldset>
  );
}

export function ReviewPage({ view, customer, offered, obstacle, error }: ReviewProps): VNode {
  const { consent } = view;
  return (
    <Layout bankName={view.bankName} title={TITLES[consent.kind]} page="review">
      <h1>{TITLES[consent.kind]}</h1>
      <p class="lead">
        <bdi data-testid="tpp-name">{view.tppName}</bdi> would like to{' '}
        {consent.status === 'authorised' && 'continue to '}
        {PURPOSES[consent.kind]}.
      </p>
      {(obstacle ?? error) && <Alert>{obstacle ? OBSTACLES[obstacle] : error}</Alert>}
      <Terms consent={consent} />
      <Form view={view} step="decision" testId="decision-form">
        {!obstacle && (
          <>
            <Accounts consent={consent} offered={offered} error={error} />
            <button type="submit" class="primary" name="decision" value="approve" data-testid="approve">
              Approve
            </button>
          </>
        )}
        <RejectButton testId="reject">{obstacle ? 'Cancel and go back' : 'Reject'}</RejectButton>
      </Form>
      <Form view={view} step="sign-out" testId="sign-out-form">
        <p class="who">
          Signed in as <bdi data-testid="customer-name">{customer.name}</bdi>.{' '}
          <button type="submit" class="link" data-testid="sign-out">
            Not you?
          </button>
        </p>
      </Form>
    </Layout>
  );
}
