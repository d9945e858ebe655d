# docker compose up --wait
# Three banks with one certs volume, so that one TPP's keys and SSA work at all of them.
# Each keeps a SQLite file in its own container. docs/profiles.md says more.
x-bank: &bank
  build: ../..
  volumes: ['certs:/certs']

services:
  metro-bank:
    <<: *bank
    environment:
      SANDBANK_PROFILE: metro-bank
      SANDBANK_HOSTNAME: metro-bank.localhost
      SANDBANK_PORT: '9443'
      SANDBANK_CONTROL_TOKEN: ${SANDBANK_CONTROL_TOKEN:-}
    networks: { default: { aliases: [metro-bank.localhost] } }
    ports: ['127.0.0.1:9443-9446:9443-9446']

  capital-one:
    <<: *bank
    environment:
      SANDBANK_PROFILE: capital-one
      SANDBANK_HOSTNAME: capital-one.localhost
      SANDBANK_PORT: '9453'
      SANDBANK_CONTROL_TOKEN: ${SANDBANK_CONTROL_TOKEN:-}
    networks: { default: { aliases: [capital-one.localhost] } }
    ports: ['127.0.0.1:9453-9456:9453-9456']

  virgin-money:
    <<: *bank
    environment:
      SANDBANK_PROFILE: virgin-money
      SANDBANK_HOSTNAME: virgin-money.localhost
      SANDBANK_PORT: '9463'
      SANDBANK_CONTROL_TOKEN: ${SANDBANK_CONTROL_TOKEN:-}
    networks: { default: { aliases: [virgin-money.localhost] } }
    ports: ['127.0.0.1:9463-9466:9463-9466']

volumes:
  certs:
