import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PERMISSIONS } from '@sandbank/standard';
import { pence, TestBank, useBank } from '../support/bank';
import { expectBalancedBooks } from '../support/books';
import { createDatabase } from '../support/database';
import { scratchFolder } from '../support/needs';

const bank = useBank({ customers: 'config/customers.example.yaml' });
const open = (customer, version) => bank.access({ customer, version, permissions: PERMISSIONS });
const usernames = async (on = bank) => (await on.control.customers()).map(({ username }) => username);
const post = (body, headers) =>
  bank.anonymous.send(`${bank.sandbox.origins.control}/control/v1/customers`, { body, headers });
const faultsOf = async (body) =>
  (await post(body)).body.faults.map(({ line, field, problem }) => `${line} ${field} ${problem}`);

test.each(['v3.1', 'v4.0'])('the example file is served as written, in %s', async (version) => {
  const robin = await open('robin', version);
  expect((await expectBalancedBooks(robin, 'robin-current', 120_000)).map(pence)).toEqual([215_000, -82_500]);
  await expectBalancedBooks(robin, 'robin-savings', 1_250_000);
  expect((await robin.all('/accounts'))[0].Account[0].Identification).toBe('99990220000001');
  expect((await robin.get('/party')).body.Data.Party).toMatchObject({
    Name: 'Robin Achebe-Núñez',
    Mobile: '+44-7700900201',
  });
  for (const list of ['beneficiaries', 'direct-debits', 'offers', 'scheduled-payments', 'standing-orders']) {
    expect(await robin.all(`/${list}`)).toHaveLength(1);
  }
  const imported = await open('imported', version);
  expect((await expectBalancedBooks(imported, 'imported-current', 174_500)).map(pence)).toEqual([
    -82_500, -319, -5875, -9640, 138_000,
  ]);
  expect(await expectBalancedBooks(imported, 'imported-card', 0)).toHaveLength(5000);
});

test('numbers keep the digits that were written, and text stays text', async () => {
  const description = `<b>"=1+1"\\ '; drop table entries; --\u0000\ud800 😀`;
  const json = `{"customers": [{"username": "exact", "name": null, "accounts": [{"sortCode": 100203, "accountNumber": "00000001",
    "transactions": [{"date": 20240229, "amount": 99999999999.99, "description": ${JSON.stringify(description)}}]}]}]}`;
  expect(await post(json)).toMatchObject({ status: 201, body: { customers: ['exact'], accounts: 1, transactions: 1 } });
  const access = await open('exact');
  expect(await access.all('/transactions')).toMatchObject([
    {
      Amount: { Amount: '99999999999.99' },
      BookingDateTime: '2024-02-29T00:00:00+00:00',
      TransactionInformation: description,
    },
  ]);
  const [{ StatementId }] = await access.all('/statements');
  expect((await access.get(`/accounts/exact-1/statements/${StatementId}/file`)).status).toBe(200);
  await post('customers: [{ username: exact, accounts: [{ sortCode: 010203, accountNumber: 00000010 }] }]');
  expect((await (await open('exact')).all('/accounts'))[0].Account[0].Identification).toBe('01020300000010');
});

test('all of the faults come at once, with line and field, and nothing is loaded', async () => {
  const before = await bank.control.customers();
  const faults = await faultsOf(`customers:
  - { username: sound, accounts: [{ balance: 1 }] }
  - username: Faulty
    accounts:
      - id: personal-current
        curency: GBP
        sortCode: 99-99-01
        accountNumber: 10000001
        transactions:
          - { date: 31/02/2024, amount: 1.005 }
          - { date: in 2 days }
      - { openingBalance: 5, balance: 7, csv: /etc/hostname, iban: GB00 }
      - openingBalance: 5
        balance: 7
        standingOrders: [{ payee: { name: X }, amount: 0, first: today, every: blue moon }]
`);
  const at = (line, account, rest) =>
    expect.stringMatching(new RegExp(`^${line} customers\\[1].accounts\\[${account}].${rest}`));
  expect(faults).toEqual([
    expect.stringMatching(/^3 customers\[1].username is "Faulty", but must be up to 30 lower-case/),
    at(5, 0, 'id is "personal-current", which an account of personal has'),
    at(6, 0, 'curency is not a known field'),
    at(8, 0, 'accountNumber is the number of account personal-current'),
    at(10, 0, 'transactions.0..date is "31/02/2024", which is not in the calendar'),
    at(10, 0, 'transactions.0..amount is "1.005", but GBP has 2 decimals'),
    at(11, 0, 'transactions.1..amount is required'),
    at(11, 0, 'transactions.1..date is "in 2 days", which is after the bank'),
    at(12, 1, 'iban is "GB00", but must be a full IBAN'),
    at(12, 1, 'csv names "/etc/hostname", which could not be read or was not sent'),
    at(14, 2, 'balance is £7.00, but the opening balance of £5.00 and the transactions come to £5.00'),
    at(15, 2, 'standingOrders.0..payee needs both sortCode and accountNumber'),
    at(15, 2, 'standingOrders.0..amount is "0", but must be above zero'),
    at(15, 2, 'standingOrders.0..every is "blue moon"'),
  ]);
  expect(await bank.control.customers()).toEqual(before);
});

test.each(
  [
    ['', /^1 customers is required/],
    ['- a', /^1 The file is an array/],
    ['customers:\n  - a: [\n', /^3 /],
    ['{"customers": [\n{"username": "a" "accounts": []}]}', /^2 .*comma expected/],
    ['{"customers": [\n{"username": "a",\n"accounts": [{"type": 1}]}]}', /^3 customers\[0].accounts\[0].type/],
    ['{"customers": [], "customers": []}', /given twice/],
    [`{"customers": ${'['.repeat(100_000)}`, /nested more than 64/],
    ['customers: &a [*a]', /An alias stands inside the value that it names/],
    [`# ${'x'.repeat(3_000_000)}`, /larger than the limit of 2 MiB of YAML/],
    [Buffer.from([0x63, 0xe9, 0x3a]), /not UTF-8/],
  ].map(([body, fault]) => [String(body).slice(0, 30), body, fault]),
)('the body %j is refused with its cause', async (_start, body, fault) => {
  const reply = await bank.anonymous.send(`${bank.sandbox.origins.control}/control/v1/customers`, {
    method: 'POST',
    body,
  });
  const [{ line, field, problem }] = reply.body.faults;
  expect([reply.status, `${line} ${field ?? ''} ${problem}`]).toEqual([400, expect.stringMatching(fault)]);
});

test.each([
  ['multipart/form-data', 'x', /Boundary not found/],
  [
    'multipart/form-data; boundary=b',
    '--b\r\nContent-Disposition: form-data; name="customers"; filename="a"\r\n\r\ncut',
    /Unexpected end/,
  ],
  ['multipart/form-data; boundary=b', '--b--\r\n', /a part named customers/],
])('a broken upload as %s is refused', async (type, body, detail) => {
  expect((await post(body, { 'content-type': type })).body).toMatchObject({
    status: 400,
    detail: expect.stringMatching(detail),
  });
});

test('a restart keeps an unchanged file, and a changed one takes its place', async () => {
  const [database, file] = [await createDatabase(), join(scratchFolder(), 'own.yaml')];
  const run = async (work) => {
    const own = new TestBank();
    await own
      .start({ database: database.location, customers: file })
      .then(work)
      .finally(() => own.stop());
  };
  const dateOf = async (own) =>
    (await (await own.access({ customer: 'first' })).all('/transactions'))[0].BookingDateTime;
  writeFileSync(
    file,
    'customers: [{ username: first, accounts: [{ id: a, transactions: [{ date: today, amount: 1 }] }] }]',
  );
  let loaded;
  await run(async (own) => {
    loaded = await dateOf(own);
    await own.control.advanceClock('P3D');
  });
  await run(async (own) => expect(await dateOf(own)).toBe(loaded));
  writeFileSync(file, readFileSync(file, 'utf8').replace('first', 'second'));
  await run(async (own) => expect((await usernames(own)).slice(4)).toEqual(['second']));
  await database.drop();
});
