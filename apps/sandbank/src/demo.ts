import { expectSuccess, Tpp, type ControlClient } from '@sandbank/tpp';

export interface Step {
  title: string;
  lines: string[];
}

interface Signed {
  Amount: { Amount: string; Currency: string };
  CreditDebitIndicator: string;
}

interface Data {
  ConsentId: string;
  Status: string;
  DomesticPaymentId: string;
  FundsAvailable: boolean;
  Account: { AccountId: string; Nickname: string; Account: { SchemeName: string; Identification: string }[] }[];
  Balance: Signed[];
  Transaction: (Signed & {
    TransactionId: string;
    BookingDateTime: string;
    TransactionInformation: string;
    Status: string;
  })[];
}

const CUSTOMER = 'personal';
const PERMISSIONS = [
  'ReadAccountsDetail',
  'ReadBalances',
  'ReadTransactionsDetail',
  'ReadTransactionsCredits',
  'ReadTransactionsDebits',
];

const show = ({ Amount, CreditDebitIndicator }: Signed): string =>
  `${CreditDebitIndicator === 'Debit' ? '-' : ''}${Amount.Amount} ${Amount.Currency}`.padStart(14);

const showEntry = (entry: Data['Transaction'][number]): string =>
  `  ${entry.BookingDateTime.slice(0, 10)}  ${entry.TransactionInformation.padEnd(27)} ${show(entry)}  ${entry.Status}`;

/** A TPP's journey from nothing, one step at a time, over the same ports and checks as any other TPP's. */
export async function* playDemo(control: ControlClient): AsyncGenerator<Step> {
  const credentials = await control.enrol({ name: 'Demo TPP' });
  yield {
    title: 'Enrol in the directory',
    lines: [
      `Got two certificates and an SSA for the roles ${credentials.roles.join(', ')}`,
      credentials.transport.subjectDn,
    ],
  };

  const tpp = await Tpp.connect(await control.info(), credentials);
  const api = async (path: string, token: string, body?: object): Promise<Data> =>
    expectSuccess(await tpp.call<{ Data: Data }>(`/v3.1${path}`, token, { body })).Data;
  const authorise = async (consentId: string, scope: string): Promise<string> => {
    const { redirectUrl } = await control.authorise(await tpp.authorizeUrl(consentId, scope), { customer: CUSTOMER });
    return (await tpp.exchange(redirectUrl)).access_token;
  };

  const client = await tpp.register();
  yield {
    title: 'Register with the bank',
    lines: [
      `POST ${tpp.discovery.registration_endpoint}`,
      `Client ${client.client_id} uses ${client.token_endpoint_auth_method}`,
    ],
  };

  const clientToken = await tpp.clientToken('accounts fundsconfirmations payments');
  yield {
    title: 'Get a token',
    lines: [
      `POST ${tpp.discovery.token_endpoint}`,
      'The client_credentials token is bound to the transport certificate',
    ],
  };

  const consent = await api('/aisp/account-access-consents', clientToken, {
    Data: { Permissions: PERMISSIONS },
    Risk: {},
  });
  yield {
    title: 'Create a consent',
    lines: ['POST /aisp/account-access-consents', `${consent.ConsentId} is ${consent.Status}`],
  };

  const token = await authorise(consent.ConsentId, 'accounts');
  const { Status } = await api(`/aisp/account-access-consents/${consent.ConsentId}`, clientToken);
  yield {
    title: 'Authorise it',
    lines: [
      `"${CUSTOMER}" signs in at ${tpp.discovery.authorization_endpoint} and approves`,
      `The code is exchanged for the customer's token, and the consent is ${Status}`,
    ],
  };

  const { Account: accounts } = await api('/aisp/accounts', token);
  const [first] = accounts;
  if (first === undefined) throw new Error(`The customer ${CUSTOMER} has no account.`);
  const lines = ['GET /aisp/accounts, and the balances of each'];
  for (const { AccountId, Nickname, Account } of accounts) {
    const { Balance } = await api(`/aisp/accounts/${AccountId}/balances`, token);
    lines.push(
      `  ${Nickname.padEnd(20)} ${(Account[0]?.Identification ?? '').padEnd(18)} ${Balance.slice(0, 1).map(show).join('')}`,
    );
  }
  const { Transaction } = await api(`/aisp/accounts/${first.AccountId}/transactions`, token);
  lines.push(`GET /aisp/accounts/${first.AccountId}/transactions`);
  lines.push(...Transaction.slice(0, 6).map(showEntry));
  yield { title: 'Read accounts', lines };

  const { ConsentId } = await api('/cbpii/funds-confirmation-consents', clientToken, {
    Data: { DebtorAccount: first.Account[0] },
  });
  const fundsToken = await authorise(ConsentId, 'fundsconfirmations');
  const answers = [`A second consent, ${ConsentId}, is authorised the same way`, 'POST /cbpii/funds-confirmations'];
  for (const Amount of ['20.00', '1000000.00']) {
    const Data = { ConsentId, Reference: `Demo ${Amount}`, InstructedAmount: { Amount, Currency: 'GBP' } };
    const { FundsAvailable } = await api('/cbpii/funds-confirmations', fundsToken, { Data });
    answers.push(`  Is ${Amount} GBP available? ${FundsAvailable ? 'Yes' : 'No'}`);
  }
  yield { title: 'Confirm funds', lines: answers };

  const Initiation = {
    InstructionIdentification: 'DEMO-1',
    EndToEndIdentification: 'DEMO-1',
    InstructedAmount: { Amount: '12.50', Currency: 'GBP' },
    CreditorAccount: {
      SchemeName: 'UK.OBIE.SortCodeAccountNumber',
      Identification: '99997730000020',
      Name: 'Foxglove Books',
    },
    RemittanceInformation: { Reference: 'ORDER 1042' },
  };
  const paymentConsent = await api('/pisp/domestic-payment-consents', clientToken, { Data: { Initiation }, Risk: {} });
  const payment = await api('/pisp/domestic-payments', await authorise(paymentConsent.ConsentId, 'payments'), {
    Data: { ConsentId: paymentConsent.ConsentId, Initiation },
    Risk: {},
  });
  const { Transaction: latest } = await api(`/aisp/accounts/${first.AccountId}/transactions`, token);
  yield {
    title: 'Make a payment',
    lines: [
      `A third consent, ${paymentConsent.ConsentId}, is signed and authorised`,
      `POST /pisp/domestic-payments answers ${payment.Status}, and the account shows it:`,
      ...latest.filter(({ TransactionId }) => TransactionId === payment.DomesticPaymentId).map(showEntry),
    ],
  };

  const refused = await tpp.call('/v3.1/aisp/accounts', clientToken);
  yield {
    title: 'Make a mistake',
    lines: [
      `GET /aisp/accounts with the wrong token answers ${refused.status}`,
      `x-sandbank-reason: ${refused.reason ?? ''}`,
    ],
  };
  tpp.connection.close();
}
