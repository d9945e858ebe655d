# yaml-language-server: $schema=../journey.schema.json
name: The bank throttles, falls over and recovers
steps:
  - consent: {}
  - authorise: personal
  - fault: { match: { path: /aisp/accounts }, retryAfter: 30 }
  - fault: { match: { path: /aisp/accounts }, html: true }
  - call: GET /aisp/accounts
    expect: { status: 429, headers: { retry-after: 30 } }
  - call: GET /aisp/accounts
    expect: { status: 503, headers: { content-type: text/html } }
  - call: GET /aisp/accounts
