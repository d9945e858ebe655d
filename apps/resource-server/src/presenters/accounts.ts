import { BANK_BIC, type Account, type Balances } from '@sandbank/bank';
import { formatDateTime, IBAN } from '@sandbank/standard';
import type { View } from '../endpoint';
import { agent, cashAccount, listDocument, listOf, money, signedMoney } from './parts';

function accountDetail({ identifications, holderName }: Account, view: View): object {
  const hasIban = identifications.some(({ schemeName }) => schemeName === IBAN);
  return {
    Account: identifications.map((identification) => cashAccount({ ...identification, name: holderName }, view)),
    Servicer: agent(hasIban ? BANK_BIC : undefined),
    ...view.wire.statementDelivery,
  };
}

export const presentAccounts = listOf<Account>('Account', (account, view) => {
  const opened = formatDateTime(account.openedAt);
  return {
    AccountId: account.id,
    Status: 'Enabled',
    StatusUpdateDateTime: opened,
    Currency: account.currency,
    ...view.wire.accountKind(account.category, account.type),
    Nickname: account.nickname,
    OpeningDate: opened,
    ...(view.allows('ReadAccountsDetail') && accountDetail(account, view)),
  };
});

export function presentBalances(balances: (Balances & { account: Account; at: number })[], view: View): object {
  const { balanceTypes } = view.wire;
  const Balance = balances.flatMap(({ account: { id, currency, creditLimit, type }, at, booked, available }) => {
    const common = { AccountId: id, DateTime: formatDateTime(at) };
    const line = {
      Included: true,
      Type: type === 'credit-card' ? 'Credit' : 'Pre-Agreed',
      Amount: money(creditLimit, currency),
    };
    return [
      { ...common, Type: balanceTypes.booked, ...signedMoney(booked, currency) },
      {
        ...common,
        Type: balanceTypes.available,
        ...signedMoney(available, currency),
        CreditLine: creditLimit > 0 ? [line] : [],
      },
    ];
  });
  return listDocument({ Balance }, view);
}
