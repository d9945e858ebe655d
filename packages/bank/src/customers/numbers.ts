import { IBAN, SORT_CODE, ukIban } from '@sandbank/standard';
import type { Counterparty } from '../ledger/entry';
import { BANK_BIC, BANK_CODE, type Account, type Identification } from './customer';

/** Both ways of naming an account at this bank, from its 14 digits. */
export function numbered(sortCodeAccountNumber: string): Identification[] {
  return [
    { schemeName: SORT_CODE, identification: sortCodeAccountNumber },
    { schemeName: IBAN, identification: ukIban(BANK_CODE, sortCodeAccountNumber) },
  ];
}

export function asCounterparty({
  holderName,
  identifications,
}: Pick<Account, 'holderName' | 'identifications'>): Counterparty {
  return { name: holderName, ...identifications[0], bic: BANK_BIC };
}
