import { ENDPOINTS } from '@sandbank/resource-server';
import { consentPath, isNewer, ORDERS, orderPath, PAYMENT_TYPES, PERMISSIONS } from '@sandbank/standard';
import { expectSuccess } from '@sandbank/tpp';
import { PERSONAL_CURRENT } from './bank';
import { gbp, jsonFile, pay, paymentConsent, vrpConsent } from './payments';
import { profileFile } from './profiles';

export const SCOPES = {
  accounts: 'accounts',
  funds: 'fundsconfirmations',
  payment: 'payments',
  vrp: 'payments',
  events: 'accounts',
};

/** A bank with this profile serves every row of the table. */
export const everyEndpointProfile = () => profileFile({ consents: { fundsDeleteUnderAisp: true } });
export const endpointsOf = (version) => ENDPOINTS.filter(({ since = version }) => !isNewer(since, version));

/** The body of the order that a consent's body calls for. */
export function orderFor(ConsentId, { Data, Risk }) {
  return { Data: { ConsentId, Initiation: Data.Initiation }, Risk };
}

export const paymentTypeOf = (route) =>
  PAYMENT_TYPES.find((type) => [consentPath(type), orderPath(type)].includes(/\/pisp\/[^/]*/.exec(route)?.[0]));

/**
 * Makes, for any endpoint, a request that the bank will grant once: its `token`, path `params` and any `body`, `query`
 * and media `type`. What a GET reads is made once and shared.
 */
export function apiSamples(bank, version) {
  const made = new Map();
  const shared = (name, make) => made.get(name) ?? made.set(name, make()).get(name);
  const own = (scope) => shared(scope, () => bank.tpp.clientToken(scope));
  const ofCustomer = ({ tokens }) => tokens.access_token;
  let references = 0;

  async function accounts({ route }) {
    if (route.includes('consents')) {
      const body = { Data: { Permissions: ['ReadAccountsBasic', 'ReadBalances'] }, Risk: {} };
      return route.startsWith('POST') ? { body } : { params: { consentId: (await bank.consent({ version })).id } };
    }
    const filter = route.endsWith('/statements') ? 'StatementDateTime' : 'BookingDateTime';
    const query = { [`from${filter}`]: '2020-01-01T00:00:00', [`to${filter}`]: '2090-01-01T00:00:00', page: undefined };
    const reader = await shared('reader', async () => {
      const { token, all } = await bank.access({ version, permissions: PERMISSIONS });
      const [{ StatementId: statementId }] = await all('/accounts/personal-current/statements');
      return { token, params: { accountId: 'personal-current', statementId } };
    });
    return { ...reader, query };
  }

  async function funds({ route, grant }) {
    const terms = { version, scope: 'fundsconfirmations' };
    if (grant === 'authorization_code') {
      const { id, token } = await shared('funds', () => bank.access(terms));
      const Data = { ConsentId: id, Reference: `R${(references += 1)}`, InstructedAmount: gbp('1.00') };
      return { token, body: { Data } };
    }
    if (route.startsWith('POST')) return { body: { Data: { DebtorAccount: PERSONAL_CURRENT } } };
    return { params: { consentId: (await bank.consent(terms)).id } };
  }

  async function payment({ route, grant, raw }, type) {
    const terms = { version, type };
    if (route.startsWith('GET') && grant === 'client_credentials') {
      const { id, orderId } = await shared(type, () => pay(bank, terms));
      return { params: { consentId: id, orderId } };
    }
    if (route === `POST ${consentPath(type)}`)
      return { body: (await shared(route, () => paymentConsent(bank, terms))).body };
    const consent = await paymentConsent(bank, terms);
    const params = { consentId: consent.id };
    if (raw) return { params, body: JSON.parse(jsonFile({})) };
    if (type === 'file') expectSuccess(await consent.upload());
    const token = ofCustomer(await consent.authorise());
    return { token, params, body: route.startsWith('POST') ? orderFor(consent.id, consent.body) : undefined };
  }

  async function vrp({ route, grant, since, raw }) {
    if (since) {
      const { id, body } = await vrpConsent(bank, { initiation: { RemittanceInformation: undefined } });
      const patch = [{ op: 'test', path: '/Risk', value: {} }];
      return { params: { consentId: id }, body: raw ? patch : body, type: raw?.mediaTypes[0] };
    }
    if (route.startsWith('DELETE')) return { params: { consentId: (await vrpConsent(bank, { version })).id } };
    const PeriodicLimits = [{ PeriodType: 'Week', PeriodAlignment: 'Consent', ...gbp('1000000.00') }];
    const consent = await shared('vrp', async () => (await vrpConsent(bank, { version, PeriodicLimits })).authorise());
    const params = { consentId: consent.id };
    if (grant === 'authorization_code') {
      const check = { Data: { ConsentId: consent.id, Reference: 'SWEEP', InstructedAmount: gbp('0.01') } };
      return { token: ofCustomer(consent), params, body: route.includes('funds') ? check : consent.payment('0.01') };
    }
    if (route.startsWith('POST')) return { body: consent.body };
    const { Data } = expectSuccess(await shared('vrp order', () => consent.pay('0.01')));
    return { params: { ...params, orderId: Data[ORDERS.vrp.idField] } };
  }

  async function events({ route }) {
    if (route === 'POST /events') return { body: { maxEvents: 5, ack: ['0123456789abcdef'] } };
    const call = async (tail, request) =>
      expectSuccess(await bank.tpp.call(`/${version}/event-subscriptions${tail}`, await own('accounts'), request));
    for (const { EventSubscriptionId: id } of (await call('')).Data.EventSubscription)
      await call(`/${id}`, { method: 'DELETE' });
    const body = { Data: { Version: version.slice(1), CallbackUrl: bank.callbackUrl } };
    if (route.startsWith('POST')) return { body };
    const { Data } = await call('', { body });
    return { params: { id: Data.EventSubscriptionId }, body: route.startsWith('PUT') ? { Data } : undefined };
  }

  return async (endpoint) => {
    const type = paymentTypeOf(endpoint.route);
    const make = type ? payment : { accounts, funds, events, vrp, payment: vrp }[endpoint.api];
    return { token: await own(SCOPES[endpoint.api]), ...(await make(endpoint, type)) };
  };
}
