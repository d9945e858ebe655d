# yaml-language-server: $schema=../journey.schema.json
name: The bank demands re-authentication
steps:
  - consent: {}
  - authorise: personal
  - control: POST /consents/${consentId}/reauthenticate
  - call: GET /aisp/accounts
    expect: { status: 403, error: UK.OBIE.Reauthenticate }
  - authorise: personal
  - call: GET /aisp/accounts
