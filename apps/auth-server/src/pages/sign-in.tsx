import type { Customer } from '@sandbank/bank';
import type { VNode } from 'preact';
import { Alert, Form, Layout, RejectButton, type JourneyView } from './parts';
import { PURPOSES } from './wording';

const MOST_OFFERED = 20;

interface SignInProps {
  view: JourneyView;
  customers: Customer[];
  error?: string;
  username?: string;
}

export function SignInPage({ view, customers, error, username }: SignInProps): VNode {
  const field = { required: true, 'aria-describedby': error && 'alert', 'aria-invalid': error !== undefined };
  return (
    <Layout bankName={view.bankName} title="Sign in" page="sign-in">
      <h1>Sign in</h1>
      <p class="lead">
        <bdi data-testid="tpp-name">{view.tppName}</bdi> would like to {PURPOSES[view.consent.kind]}. Sign in to review
        its request.
      </p>
      {error && <Alert>{error}</Alert>}
      <Form view={view} step="sign-in" testId="sign-in-form">
        <label for="username">Username or email</label>
        <input
          {...field}
          id="username"
          name="username"
          type="text"
          value={username}
          autocomplete="username"
          autocapitalize="none"
          data-testid="username"
        />
        <label for="password">Password</label>
        <input
          {...field}
          id="password"
          name="password"
          type="password"
          autocomplete="current-password"
          data-testid="password"
        />
        <button type="submit" class="primary" data-testid="sign-in">
          Sign in
        </button>
      </Form>
      <Form view={view} step="decision" testId="cancel-form">
        <RejectButton testId="cancel">Cancel</RejectButton>
      </Form>
      <section class="customers">
        <h2>Or continue as a test customer</h2>
        <Form view={view} step="sign-in" testId="test-customers">
          {customers.slice(0, MOST_OFFERED).map((customer) => (
            <button
              type="submit"
              class="row"
              name="customer"
              value={customer.username}
              data-testid={`customer-${customer.username}`}
            >
              <span>
                <strong>{customer.name}</strong>
                <small>{customer.description}</small>
              </span>
              <small class="credentials">
                <code>{customer.username}</code>
                <code>{customer.password}</code>
              </small>
            </button>
          ))}
        </Form>
      </section>
    </Layout>
  );
}
