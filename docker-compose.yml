# docker compose up --wait
# docs/docker.md explains the host name, the keys and the control token.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: sandbank
      POSTGRES_PASSWORD: sandbank
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it initialises, the image runs a server that listens on its socket only.
      test: ['CMD', 'pg_isready', '-h', '127.0.0.1', '-U', 'sandbank']
      interval: 2s
      retries: 30

  bank:
    build: .
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      SANDBANK_DATABASE: postgres://sandbank:sandbank@postgres/sandbank
      SANDBANK_HOSTNAME: ${SANDBANK_HOSTNAME:-sandbank.localhost}
      SANDBANK_ALT_NAME: bank
      SANDBANK_CONTROL_TOKEN: ${SANDBANK_CONTROL_TOKEN:-}
      SANDBANK_PROFILE: ${SANDBANK_PROFILE:-}
    networks:
      default:
        aliases:
          - ${SANDBANK_HOSTNAME:-sandbank.localhost}
    ports:
      - '127.0.0.1:9443-9446:9443-9446'
    volumes:
      - certs:/certs
    healthcheck:
      test: ['CMD', 'node', '-e', "fetch('http://127.0.0.1:9446/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 2s
      retries: 30

volumes:
  certs:
  database:
