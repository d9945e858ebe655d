import { checkFundsConfirmation } from '@sandbank/bank';
import { endpoint, type Endpoint } from '../endpoint';
import { presentFundsCheck } from '../presenters/consents';

export const FUNDS_ENDPOINTS: Endpoint[] = [
  endpoint({
    route: 'POST /cbpii/funds-confirmations',
    grant: 'authorization_code',
    api: 'funds',
    body: { schema: 'fundsConfirmation', rules: checkFundsConfirmation },
    handle: ({ bank, consent, body }) => bank.fundsChecks.confirm(consent, body.Data),
    present: presentFundsCheck,
  }),
];
