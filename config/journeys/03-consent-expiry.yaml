# yaml-language-server: $schema=../journey.schema.json
name: A consent expires
needs: [refresh]
steps:
  - consent: { expires: P30D }
  - authorise: personal
  - advance: P29D
  - name: the access token has aged
    call: GET /aisp/accounts
    expect: { status: 401 }
  - refresh: true
  - call: GET /aisp/accounts
  - advance: P2D
  - refresh: true
    expect: { status: 400, error: invalid_grant }
