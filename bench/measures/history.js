import { timed } from '../load.js';

const SIZES = { short: 10_000, long: 1_000_000 };

export async function measureHistory(rig) {
  const found = await rig.perEngine(async (engine) => {
    const { tpp } = await rig.bankWithClient(engine);
    const accounts = Object.entries(SIZES).map(([id, transactions]) => ({ id, generate: { transactions } }));
    await tpp.control.call('/customers', { body: { customers: [{ username: 'busy', accounts }] } });
    const access = await tpp.access({ customer: 'busy' });
    const contenders = {};
    for (const id of Object.keys(SIZES)) {
      const { Self: first, Last: last } = (await access.call(`/aisp/accounts/${id}/transactions`)).body.Links;
      for (const [page, link] of Object.entries({ first, last })) {
        const read = async () => {
          const { body, reason } = await access.call(link);
          if (!body?.Data.Transaction.length) throw new Error(`${link} gave no transactions: ${reason}`);
        };
        await timed(read, 30);
        contenders[`${page} ${id}`] = () => timed(read, 30);
      }
    }
    return rig.sideBySide(contenders);
  });
  const rows = [];
  for (const page of ['first', 'last']) {
    const [short, figures] = await Promise.all(
      Object.keys(SIZES).map((id) => rig.perEngine((engine) => found[engine][`${page} ${id}`])),
    );
    rows.push({
      title: `The ${page} page of 1,000,000`,
      unit: 'ms',
      figures,
      against: ['The same of 10,000', short],
      most: 2,
    });
  }
  return rows;
}
