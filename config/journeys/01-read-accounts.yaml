# yaml-language-server: $schema=../journey.schema.json
name: A customer shares one account
steps:
  - consent:
      permissions: [ReadAccountsDetail, ReadBalances]
  - authorise: { customer: personal, accountIds: [personal-card] }
  - call: GET /aisp/accounts
    capture: { account: 'Data.Account[0].AccountId' }
    expect:
      body: { Data.Account.length: 1 }
  - call: GET /aisp/accounts/${account}/balances
    expect:
      body:
        Data.Balance[0].Amount.Currency: GBP
  - name: transactions were not asked for
    call: GET /aisp/accounts/${account}/transactions
    expect: { status: 403, reason: ReadTransactionsBasic }
