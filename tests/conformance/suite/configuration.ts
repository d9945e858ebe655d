import type { BankInfo, TestTpp } from '@sandbank/tpp';
import type { Api, SuiteFolder } from './folder';

export const CUSTOMER = 'personal';

const DAY_MS = 86_400_000;

/** `POST /api/discovery-model`: which APIs to test, each with every endpoint. */
export function discoveryModel(bank: BankInfo, folder: SuiteFolder, apis: readonly Api[]): object {
  const { path, release } = folder.spelling;
  const discoveryItems = apis.map((api) => ({
    // The two addresses only name a specification: the suite fetches neither.
    apiSpecification: {
      name: api.name,
      version: release,
      url: `https://openbankinguk.github.io/read-write-api-site3/${folder.version}/profiles/${api.profile}.html`,
      schemaVersion: `https://raw.githubusercontent.com/OpenBankingUK/read-write-api-specs/${release}/dist/openapi/${api.openapi}-openapi.json`,
      manifest: `file://${folder.manifestPath(api)}`,
    },
    openidConfigurationUri: bank.discoveryUrl,
    resourceBaseUri: `${bank.apiBaseUrl}/open-banking/${path}/${api.role}`,
    endpoints: folder.operations(api),
  }));
  const description = `${bank.bankName}, Read/Write ${folder.version}`;
  return {
    discoveryModel: {
      name: 'sandbank',
      description,
      discoveryVersion: 'v0.4.0',
      tokenAcquisition: 'psu',
      discoveryItems,
    },
  };
}

/** The customer's first account and one of its statements, found as any TPP would find them. */
async function customersResources(
  tpp: TestTpp,
): Promise<{ accountId: string; statementId: string; debtor: Record<string, string> }> {
  const customer = (await tpp.control.customers()).find(({ username }) => username === CUSTOMER);
  const account = customer?.accounts[0];
  const number = account?.identifications[0];
  if (customer === undefined || account === undefined || number === undefined)
    throw new Error(`The bank has no customer "${CUSTOMER}" with an account`);
  const access = await tpp.access({ customer: CUSTOMER });
  const [statement] = await access.all<{ StatementId: string }>(`/aisp/accounts/${account.accountId}/statements`);
  if (statement === undefined) throw new Error(`Account ${account.accountId} has no statement`);
  return {
    accountId: account.accountId,
    statementId: statement.StatementId,
    debtor: { scheme_name: number.schemeName, identification: number.identification, name: customer.name },
  };
}

/** `POST /api/config/global`: the client's keys, the bank's addresses, and what to pay to whom. */
export async function globalConfiguration(tpp: TestTpp, { version }: SuiteFolder): Promise<object> {
  const { bank, credentials, discovery, registration } = tpp.protocol;
  const { accountId, statementId, debtor } = await customersResources(tpp);
  // The suite reads a date-time only with whole seconds and a numeric offset.
  const inDays = (days: number): string =>
    new Date(Date.parse(bank.now) + days * DAY_MS).toISOString().replace(/\..*/, '+00:00');
  return {
    client_id: registration.client_id,
    // The suite demands a secret even of a client that has none.
    client_secret: 'unused',
    token_endpoint_auth_method: registration.token_endpoint_auth_method,
    redirect_url: registration.redirect_uris[0],
    response_type: 'code id_token',
    request_object_signing_alg: 'PS256',
    acr_values_supported: ['urn:openbanking:psd2:sca'],
    signing_private: credentials.signing.keyPem,
    signing_public: credentials.signing.certPem,
    transport_private: credentials.transport.keyPem,
    transport_public: credentials.transport.certPem,
    tpp_signature_kid: credentials.signing.kid,
    tpp_signature_issuer: `${credentials.organisationId}/${credentials.softwareId}`,
    tpp_signature_tan: bank.trustAnchor,

    issuer: discovery.issuer,
    authorization_endpoint: discovery.authorization_endpoint,
    token_endpoint: discovery.token_endpoint,
    resource_base_url: bank.apiBaseUrl,
    x_fapi_financial_id: bank.organisationId,
    x_fapi_customer_ip_address: '192.0.2.1',

    resource_ids: { account_ids: [{ account_id: accountId }], statement_ids: [{ statement_id: statementId }] },
    cbpii_debtor_account: debtor,
    // These two also bound the VRP consent, which must be valid today.
    transaction_from_date: inDays(-365),
    transaction_to_date: inDays(365),

    creditor_account: { scheme_name: 'UK.OBIE.SortCodeAccountNumber', identification: '20000055779911', name: 'Acme' },
    international_creditor_account: {
      scheme_name: 'UK.OBIE.IBAN',
      identification: 'DE89370400440532013000',
      name: 'Acme GmbH',
    },
    // The VRP scripts pay this twice within a limit of 10.00.
    instructed_amount: { value: '1.00', currency: 'GBP' },
    currency_of_transfer: 'EUR',
    payment_frequency: version === 'v4.0' ? 'WEEK' : 'EvryDay',
    first_payment_date_time: inDays(7),
    requested_execution_date_time: inDays(7),
  };
}
