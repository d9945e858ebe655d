import {
  accountTerms,
  checkAccountConsent,
  checkFundsConsent,
  fundsTerms,
  type ConsentKind,
  type ConsentOf,
} from '@sandbank/bank';
import { endpoint, type Endpoint, type View } from '../endpoint';
import { presentAccountConsent, presentFundsConsent } from '../presenters/consents';

function readAndDelete<Kind extends ConsentKind>(
  path: `/${string}`,
  api: Kind,
  present: (consent: ConsentOf<Kind>, view: View) => object,
): Endpoint[] {
  return [
    endpoint({
      route: `GET ${path}/:consentId`,
      grant: 'client_credentials',
      api,
      handle: ({ bank, caller, params }) => bank.consents.owned(api, params.consentId ?? '', caller),
      present,
    }),
    endpoint({
      route: `DELETE ${path}/:consentId`,
      grant: 'client_credentials',
      api,
      handle: ({ bank, caller, params }) => bank.consents.delete(api, params.consentId ?? '', caller),
    }),
  ];
}

export const CONSENT_ENDPOINTS: Endpoint[] = [
  endpoint({
    route: 'POST /aisp/account-access-consents',
    grant: 'client_credentials',
    api: 'accounts',
    body: { schema: 'accountConsent', rules: checkAccountConsent },
    handle: ({ bank, caller, body }) => bank.consents.create('accounts', caller, accountTerms(body)),
    present: presentAccountConsent,
  }),
  ...readAndDelete('/aisp/account-access-consents', 'accounts', presentAccountConsent),

  endpoint({
    route: 'POST /cbpii/funds-confirmation-consents',
    grant: 'client_credentials',
    api: 'funds',
    body: { schema: 'fundsConsent', rules: checkFundsConsent },
    handle: ({ bank, caller, body }) => bank.consents.create('funds', caller, fundsTerms(body)),
    present: presentFundsConsent,
  }),
  ...readAndDelete('/cbpii/funds-confirmation-consents', 'funds', presentFundsConsent),
];
