import { TestBank } from '../support/bank';
import { createDatabase } from '../support/database';
import { describeWithPostgres } from '../support/needs';

describeWithPostgres('PostgreSQL, on which the suites in tests/bank also run', () => {
  test('two banks that first start together share one set of customers and tokens', async () => {
    const { location, drop } = await createDatabase('postgres');
    const [first, second] = [new TestBank(), new TestBank()];
    try {
      await Promise.all([first.start({ database: location }), second.start({ database: location })]);
      const { token } = await first.access();
      const elsewhere = await second.tppWith(first.tpp.credentials);
      expect((await elsewhere.call('/v3.1/aisp/accounts', token)).body.Data.Account).toHaveLength(3);
    } finally {
      await Promise.all([first.stop(), second.stop()]);
      await drop();
    }
  });
});
