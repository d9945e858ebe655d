import { ENDPOINTS } from '@sandbank/resource-server';
import { PERMISSIONS, VERSIONS, WIRES } from '@sandbank/standard';
import { expectSuccess } from '@sandbank/tpp';
import { useBank } from '../support/bank';
import { constraintDifferences, strayCodes } from '../support/constraints';
import { describeWithStandard } from '../support/needs';
import { operationOf, OPERATIONS } from '../support/openapi';

const APIS = ['account-info', 'confirmation-funds'];

/** Where our request schemas differ from the official ones, and why. */
const STATED_DIFFERENCES = [];

describeWithStandard('the contract', () => {
  const bank = useBank();
  const operations = OPERATIONS.filter(({ api }) => APIS.includes(api));

  describe.each(VERSIONS)('%s', (version) => {
    test('every account reading has something to show for personal, in the official form', async () => {
      const access = await bank.access({ version, permissions: PERMISSIONS });
      const [{ StatementId }] = await access.all('/accounts/personal-current/statements');
      const prefix = `GET /open-banking/${version}/aisp`;
      for (const { name, definition } of operations.filter(
        ({ name }) => name.startsWith(prefix) && !name.includes('consents'),
      )) {
        const path = name
          .slice(prefix.length)
          .replace('{AccountId}', 'personal-current')
          .replace('{StatementId}', StatementId);
        const reply = await access.get(path);
        const shown = path.endsWith('/file') ? reply.bytes : Object.values(reply.body.Data).flat();
        expect([path, reply.status, shown.length > 0]).toEqual([path, 200, true]);
        expect(strayCodes(definition.responses[200].content['application/json'].schema, reply.body)).toEqual([]);
      }
      expect([await access.status(), (await access.read('DELETE')).status]).toEqual([
        expect.stringMatching(/^AUTH/i),
        204,
      ]);
    });

    test.each(['overdrawn', 'business', 'empty'])("all of %s's data is in the official form", async (customer) => {
      const { all } = await bank.access({ version, customer, permissions: PERMISSIONS });
      const lists =
        'balances beneficiaries direct-debits offers products scheduled-payments standing-orders statements transactions';
      const accounts = await all('/accounts');
      for (const { AccountId } of accounts)
        expect((await all(`/accounts/${AccountId}/parties`)).length).toBeGreaterThan(0);
      for (const list of lists.split(' ')) {
        const owners = (await all(`/${list}`)).map(({ AccountId }) => AccountId);
        expect(accounts.map(({ AccountId }) => AccountId)).toEqual(expect.arrayContaining(owners));
      }
    });

    test('funds are confirmed', async () => {
      const { id, token, status, read } = await bank.access({ version, scope: 'fundsconfirmations' });
      const Data = { ConsentId: id, Reference: 'R1', InstructedAmount: { Amount: '1.00', Currency: 'GBP' } };
      const reply = await bank.tpp.call(`/${version}/cbpii/funds-confirmations`, token, { body: { Data } });
      expect(expectSuccess(reply).Data.FundsAvailable).toBe(true);
      expect([await status(), (await read('DELETE')).status]).toEqual([expect.stringMatching(/^AUTH/i), 204]);
    });

    test('our request schemas have the official constraints', () => {
      const differences = ENDPOINTS.filter(({ body }) => body).flatMap(({ route, body }) => {
        const [method, path] = route.split(' ');
        const { name, definition } = operationOf({ method, url: `https://bank/open-banking/${version}${path}` });
        const official = definition.requestBody.content['application/json'].schema;
        return constraintDifferences(official, WIRES[version].requests[body.schema]).map((line) => `${name} ${line}`);
      });
      expect(differences.filter((line) => !STATED_DIFFERENCES.some(([pattern]) => pattern.test(line)))).toEqual([]);
    });
  });

  test('the tests above called every operation with success', () => {
    const called = new Set(bank.replies.filter(({ status }) => status < 300).map(operationOf));
    expect(operations).toHaveLength(2 * (29 + 4));
    expect(operations.filter((operation) => !called.has(operation)).map(({ name }) => name)).toEqual([]);
  });

  test('the comparison of schemas sees each kind of difference', () => {
    const official = { required: ['A'], properties: { A: { maxLength: 3, pattern: 'a', enum: ['x'] } } };
    expect(constraintDifferences(official, { properties: { A: { maxLength: 4, enum: ['x', 'y'] } } })).toEqual([
      'required: official A, ours undefined',
      'A pattern: official a, ours undefined',
      'A maxLength: official 3, ours 4',
      'A enum: official x, ours x,y',
    ]);
  });
});
