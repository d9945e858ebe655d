import { readFileSync } from 'node:fs';
import { TestTpp } from '@sandbank/tpp';
import { parse } from 'yaml';
import { TestBank } from '../../support/bank';
import { scratchFolder } from '../../support/needs';

const { services } = parse(readFileSync('examples/several-banks/docker-compose.yml', 'utf8'), { merge: true });
const banks = Object.values(services).map(() => new TestBank());
afterAll(() => Promise.all(banks.map((bank) => bank.stop())));

test("the example's banks, started together on one new certs folder, all accept a TPP that enrolled at the first", async () => {
  const certsDir = scratchFolder();
  const profiles = Object.values(services).map(({ environment }) => environment.SANDBANK_PROFILE);
  await Promise.all(banks.map((bank, index) => bank.start({ certsDir, profile: profiles[index], departs: true })));
  expect(new Set(banks.map(({ info }) => info.profile)).size).toBe(3);

  for (const credentials of [await banks[0].control.enrol(), await banks[0].control.readyTpp()]) {
    for (const bank of banks) {
      const protocol = await bank.tppWith(credentials);
      await protocol.register();
      const tpp = new TestTpp(protocol, bank.control);
      expect((await (await tpp.access()).accounts()).length).toBeGreaterThan(0);
      if (bank.info.dialect.apis.includes('payments')) expect((await tpp.pay()).Data.Status).toMatch(/^Accepted/);
    }
  }
});

test('the example gives each bank its own name and ports, and all the same certs', () => {
  for (const { environment, ports, networks, volumes } of Object.values(services)) {
    const range = `${environment.SANDBANK_PORT}-${Number(environment.SANDBANK_PORT) + 3}`;
    expect([ports, networks.default.aliases, volumes]).toEqual([
      [`127.0.0.1:${range}:${range}`],
      [environment.SANDBANK_HOSTNAME],
      ['certs:/certs'],
    ]);
  }
  expect(new Set(Object.values(services).map(({ ports }) => ports[0])).size).toBe(3);
});
