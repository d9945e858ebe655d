import type { AccountCategory, AccountScheme, AccountType } from '@sandbank/standard';

export const BANK_CODE = 'SAND';
export const BANK_BIC = 'SANDGB20';

export interface Address {
  lines: string[];
  town?: string;
  postcode?: string;
  country: string;
}

/** A person or business that the bank knows. */
export interface Party {
  name: string;
  email?: string;
  /** In the standard's form: +44-7700900123. */
  phone?: string;
  address?: Address;
}

/** The person who signs in. */
export interface Customer extends Party {
  username: string;
  email: string;
  /** Test customers' passwords are shown on the sign-in page, so they are kept as they are. */
  password: string;
  /** What a tester would choose this customer for. */
  description: string;
  /** Signing in to OBAPI takes a one-time code as well. */
  obapiCode?: boolean;
}

export interface Identification {
  schemeName: AccountScheme;
  identification: string;
}

/** Rates are yearly percentages, applied monthly. */
export interface Product {
  name: string;
  monthlyFee?: number;
  creditRate?: number;
  debitRate?: number;
  /** A percentage of each card purchase in another currency. */
  foreignFeeRate?: number;
}

export interface Account {
  id: string;
  username: string;
  currency: string;
  category: AccountCategory;
  type: AccountType;
  nickname: string;
  holderName: string;
  /** Who else is on it: joint holders or, for a business, further signatories. */
  others: Party[];
  product: Product;
  /** The number of its debit or credit card. */
  card?: string;
  identifications: Identification[];
  openedAt: number;
  /** The balance before the first entry in the ledger. */
  openingBalance: number;
  /** The arranged overdraft, or a card's limit. */
  creditLimit: number;
  /** How many people must approve a payment. */
  signatories: number;
}
