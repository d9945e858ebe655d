// The commonest fields of the standard's resources. Any other is there too, as `unknown`.

type Open<Known> = Known & Record<string, unknown>;

export interface Money {
  Amount: string;
  Currency: string;
}

export type Account = Open<{
  AccountId: string;
  Currency: string;
  Nickname?: string;
  Account?: { SchemeName: string; Identification: string; Name?: string }[];
}>;

export type Balance = Open<{
  AccountId: string;
  Type: string;
  CreditDebitIndicator: 'Credit' | 'Debit';
  Amount: Money;
}>;

export type Transaction = Open<{
  AccountId: string;
  TransactionId?: string;
  Status: string;
  BookingDateTime: string;
  CreditDebitIndicator: 'Credit' | 'Debit';
  Amount: Money;
  TransactionInformation?: string;
}>;

export interface Document<Data = Record<string, unknown>> {
  Data: Data;
  Links?: { Self: string; Next?: string };
  Errors?: { ErrorCode: string; Message?: string; Path?: string }[];
}

export type Resource = Open<{ ConsentId: string; Status: string }>;
