# yaml-language-server: $schema=../journey.schema.json
name: A VRP meets its weekly limit, which then rolls over
needs: [vrp]
steps:
  - consent:
      type: vrp
      amount: 50
      data:
        ControlParameters:
          PeriodicLimits:
            - { PeriodType: Week, PeriodAlignment: Consent, Amount: '80.00', Currency: GBP }
  - authorise: personal
  - order: { amount: 50 }
  - order: { amount: 40 }
    expect: { status: 400, error: UK.OBIE.Rules.FailsControlParameters }
  - advance: P8D
  - order: { amount: 40 }
