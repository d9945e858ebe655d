export const PERMISSIONS = [
  'ReadAccountsBasic',
  'ReadAccountsDetail',
  'ReadBalances',
  'ReadBeneficiariesBasic',
  'ReadBeneficiariesDetail',
  'ReadDirectDebits',
  'ReadOffers',
  'ReadPAN',
  'ReadParty',
  'ReadPartyPSU',
  'ReadProducts',
  'ReadScheduledPaymentsBasic',
  'ReadScheduledPaymentsDetail',
  'ReadStandingOrdersBasic',
  'ReadStandingOrdersDetail',
  'ReadStatementsBasic',
  'ReadStatementsDetail',
  'ReadTransactionsBasic',
  'ReadTransactionsCredits',
  'ReadTransactionsDebits',
  'ReadTransactionsDetail',
] as const;

export type Permission = (typeof PERMISSIONS)[number];

/** The permissions of which any one is enough: a Detail permission implies its Basic one. */
export function sufficientFor(needed: Permission): Permission[] {
  const detail = needed.replace(/Basic$/, 'Detail');
  return PERMISSIONS.filter((permission) => permission === needed || permission === detail);
}

export function permits(granted: readonly Permission[], needed: Permission): boolean {
  return granted.includes(needed) || sufficientFor(needed).some((permission) => granted.includes(permission));
}

/** The combinations that the Account and Transaction profile rules out, each as a sentence. */
export function permissionConflicts(asked: readonly Permission[]): string[] {
  const transactions = permits(asked, 'ReadTransactionsBasic');
  const direction = asked.includes('ReadTransactionsCredits') || asked.includes('ReadTransactionsDebits');
  const conflicts: string[] = [];
  if (!permits(asked, 'ReadAccountsBasic')) {
    conflicts.push('Every consent needs ReadAccountsBasic or ReadAccountsDetail');
  }
  if (transactions && !direction) {
    conflicts.push('To read transactions, add ReadTransactionsCredits, ReadTransactionsDebits or both');
  }
  if (direction && !transactions) {
    conflicts.push('To read credits or debits, add ReadTransactionsBasic or ReadTransactionsDetail');
  }
  return conflicts;
}
