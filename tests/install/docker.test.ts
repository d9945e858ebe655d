import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { run } from '../support/cli';
import { createDatabase } from '../support/database';
import { describeWithPostgres, scratchFolder } from '../support/needs';
import { freePorts } from '../support/processes';
import { replay } from './image';
import { copyProject, serve, sh, which } from './shell';

// No image is built and no container runs. These check all that can be checked without a Docker engine.

const COMPOSE = which('docker-compose') ? 'docker-compose' : 'docker compose';

/** The file as compose validates it, with its variables filled in. */
const resolved = async (file, env) => parse(await sh(`${COMPOSE} -f ${file} config`, { cwd: '.', env }));

test.each([
  ['docker-compose.yml', ['bank', 'postgres']],
  ['examples/several-banks/docker-compose.yml', ['capital-one', 'metro-bank', 'virgin-money']],
])('%s validates', async (file, services) => {
  expect(Object.keys((await resolved(file)).services).sort()).toEqual(services);
});

test('the validation can fail', async () => {
  const file = join(scratchFolder(), 'compose.yml');
  writeFileSync(file, 'services: { bank: { image: node, helthcheck: {} } }');
  await expect(resolved(file)).rejects.toThrow(/helthcheck/);
});

describeWithPostgres('the Dockerfile and the compose services, as plain processes', () => {
  let image, database;
  beforeAll(async () => {
    const context = copyProject(scratchFolder());
    mkdirSync(join(context, '.sandbank'));
    for (const secret of ['certs/secret.key', '.sandbank/sandbank.db']) writeFileSync(join(context, secret), 'secret');
    [image, database] = await Promise.all([replay(context), createDatabase('postgres')]);
  });
  afterAll(() => database?.drop());

  test('the image has no keys, no database and no build tools, and does not run as root', () => {
    expect(image.files.filter((file) => /^(certs|\.sandbank)\/./.test(file))).toEqual([]);
    expect(['koa', 'esbuild', 'jest'].map((name) => existsSync(image.inside(`/app/node_modules/${name}`)))).toEqual([
      true,
      false,
      false,
    ]);
    expect([image.user, image.ports]).toEqual(['node', '9443-9446']);
  });

  test('both services become healthy, the demo plays, and a restart keeps the keys and the data', async () => {
    const variables = { SANDBANK_HOSTNAME: 'localhost', SANDBANK_CONTROL_TOKEN: 'choose-a-secret' };
    const { bank, postgres } = (await resolved('docker-compose.yml', variables)).services;
    const [configured, actual] = [new URL(bank.environment.SANDBANK_DATABASE), new URL(database.location)];
    const { POSTGRES_USER: user, POSTGRES_PASSWORD: password } = postgres.environment;
    expect([configured.hostname, configured.username, configured.password, configured.pathname]).toEqual([
      'postgres',
      user,
      password,
      `/${user}`,
    ]);

    // A container has its addresses to itself. Here the bank takes free ports on loopback, and the test's database.
    const port = await freePorts();
    const moved = {
      SANDBANK_HOST: '127.0.0.1',
      SANDBANK_PORT: String(port),
      SANDBANK_URL: `http://127.0.0.1:${port + 3}`,
      SANDBANK_DATABASE: database.location,
    };
    const place = { cwd: image.cwd, env: { ...image.env, ...bank.environment, ...moved, PGPORT: actual.port } };
    const passes = async ([program, ...args]) =>
      (
        await run(
          program,
          args.map((word) => word.replace(':9446/', `:${port + 3}/`)),
          place,
        )
      ).code === 0;
    const health = () => Promise.all([bank.healthcheck.test.slice(1), image.health].map(passes));

    expect(await passes(postgres.healthcheck.test.slice(1))).toBe(true);
    expect(await health()).toEqual([false, false]);
    const tppsAfter = async (command) => {
      const [program, ...args] = [...image.entrypoint, ...(bank.command ?? image.command)];
      const running = await serve(program, args, place);
      try {
        expect(await health()).toEqual([true, true]);
        await sh(command, place);
        return JSON.parse(await sh('sandbank tpp list --json', place)).tpps.map(({ name }) => name);
      } finally {
        expect(await running.stop()).toBe(0);
      }
    };
    expect(await tppsAfter('sandbank demo')).toEqual(['Sandbank TPP', 'Demo TPP']);
    expect(await tppsAfter('sandbank call /aisp/accounts')).toEqual(['Sandbank TPP', 'Demo TPP']);
    expect(existsSync(image.inside('/certs/tpp/transport.key'))).toBe(true);
  });
});
