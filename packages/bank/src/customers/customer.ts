import type { AccountCategory, AccountScheme, AccountType } from '@sandbank/standard';

export const BANK_CODE = 'SAND';
export const BANK_BIC = 'SANDGB20';

export interface Customer {
  username: string;
  name: string;
  email: string;
  /** Test customers' passwords are shown on the sign-in page, so they are kept as they are. */
  password: string;
  /** What a tester would choose this customer for. */
  description: string;
}

export interface Identification {
  schemeName: AccountScheme;
  identification: string;
}

export interface Account {
  id: string;
  currency: string;
  category: AccountCategory;
  type: AccountType;
  nickname: string;
  holderName: string;
  identifications: Identification[];
  openedAt: number;
  /** The balance before the first entry in the ledger. */
  openingBalance: number;
  /** The arranged overdraft, or a card's limit. */
  creditLimit: number;
  /** How many people must approve a payment. */
  signatories: number;
}
