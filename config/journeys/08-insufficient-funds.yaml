# yaml-language-server: $schema=../journey.schema.json
name: A payment is rejected for want of money, in v4.0
needs: [payments, v4.0]
version: v4.0
steps:
  - consent: { type: domestic, amount: 5000 }
  - authorise: overdrawn
  - call: GET /pisp/domestic-payment-consents/${consentId}/funds-confirmation
    expect:
      body: { Data.FundsAvailableResult.FundsAvailable: false }
  - order: {}
    expect:
      status: 201
      body:
        Data.Status: RJCT
        Data.StatusReason[0].StatusReasonCode: AM04
