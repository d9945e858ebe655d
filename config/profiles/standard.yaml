# The default bank: FAPI 1.0 Advanced, with no quirks.
# Your own profile needs only the settings that differ from these.
name: standard
bankName: Sandbank

# Wire versions served under /open-banking.
versions: [v3.1, v4.0]

paths:
  authorize: /authorize
  jwks: /jwks
  token: /token
  par: /par
  register: /register
  revoke: /revoke
  introspect: /introspect
  userinfo: /userinfo

# Advertised in this order.
clientAuthentication: [tls_client_auth, private_key_jwt]
# What a TPP may sign with. The bank itself signs with PS256.
signingAlgorithms: [PS256, ES256]

registration:
  # Real banks refuse http and localhost redirect URIs. Set this to false to rehearse that.
  allowLoopbackRedirects: true
  maxSsaAgeDays: 365

# In seconds.
lifetimes:
  authorizationCode: 60
  accessToken: 3600
  clientCredentialsToken: 3600
  idToken: 3600
  # null: as long as the consent.
  refreshToken: null
  # A consent whose customer has not decided by then is Rejected.
  customerDecision: 1800

# `all`, or the list of permission codes that a consent may ask for.
permissions: all
# How a TPP may identify an account at this bank.
schemes: [UK.OBIE.SortCodeAccountNumber, UK.OBIE.IBAN, UK.OBIE.PAN]
# Records on a page: 25 to 1000.
pageSize: 100

payments:
  # The first domestic one and the first international one are the defaults. Set one to null to withdraw it.
  # settlesAfter is in seconds, charge in pence, and cutOff is London time on working days.
  instruments:
    UK.OBIE.FPS: { reach: domestic, settlesAfter: 5 }
    UK.OBIE.CHAPS: { reach: domestic, settlesAfter: 3600, charge: 2000, cutOff: '17:00' }
    UK.OBIE.BACS: { reach: domestic, settlesAfter: 172800 }
    UK.OBIE.SWIFT: { reach: international, settlesAfter: 86400, charge: 500 }
    UK.OBIE.SEPACreditTransfer: { reach: sepa, settlesAfter: 86400 }
  # What happens to a payment that misses its cut-off: reject, or next-working-day.
  afterCutOff: reject
  # How long an Actual exchange rate holds, in seconds.
  quoteLifetime: 1800

# What the tan of a TPP's x-jws-signature may be.
trustAnchors: [openbanking.org.uk]
