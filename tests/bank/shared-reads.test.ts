import { setTimeout } from 'node:timers/promises';
import { openStore } from '@sandbank/store';
import { createDatabase } from '../support/database';

// Busy reads are kept or shared. Each test reads first, so that a stale answer would be there to give.

let database, store, other;
beforeAll(async () => {
  database = await createDatabase();
  store = await openStore(database.location);
  other = await openStore(database.location);
});
afterAll(async () => {
  await Promise.all([store.close(), other.close()]);
  await database.drop();
});

const offset = async () => (await store.lookUp('select clock_offset from bank_state'))[0].clock_offset;
const set = (by, clock_offset) => by.table('bank_state').update({ clock_offset });

test('a read sees the writes of this connection, and of another', async () => {
  const seen = [await offset()];
  for (const [index, writer] of [store, other, store, other].entries()) {
    await set(writer, index + 1);
    // A request is a new event, as is this timer.
    await setTimeout();
    seen.push(await offset());
  }
  expect(seen).toEqual([0, 1, 2, 3, 4]);
});

test('a transaction sees its own write and the latest of others, and nobody sees it after a rollback', async () => {
  await offset();
  await set(other, 5);
  let [written, outside] = [];
  const hasWritten = new Promise((resolve) => (written = resolve));
  const failing = store.exclusively('test', async () => {
    expect(await offset()).toBe(5);
    await set(store, 6);
    expect(await offset()).toBe(6);
    written();
    await setTimeout(20);
    throw new Error('undone');
  });
  await Promise.all([
    expect(failing).rejects.toThrow('undone'),
    hasWritten.then(async () => (outside = await offset())),
  ]);
  expect([outside, await offset()]).toEqual([5, 5]);
});

test('of inserts that come together, a faulty one fails alone, a repeat loses, and the rest are committed', async () => {
  const claim = (ref, due_at = 1) => store.claim('jobs', { kind: 'life', ref, due_at });
  const outcomes = await Promise.allSettled([claim('a'), claim('b', null), claim('a'), claim('c')]);
  expect(outcomes.map(({ value, status }) => value ?? status)).toEqual([
    expect.any(Boolean),
    'rejected',
    !outcomes[0].value,
    true,
  ]);
  expect(await other.table('jobs').orderBy('ref').pluck('ref')).toEqual(['a', 'c']);
});

test('a read sees a delete that cascaded from another table', async () => {
  await store.table('customers').insert({ username: 'u', position: 1, source: 'api', details: '{}' });
  await store.table('accounts').insert({ id: 'a', username: 'u', position: 1, details: '{}' });
  const accounts = () => store.lookUp('select id from accounts where username = ?', 'u');
  expect(await accounts()).toEqual([{ id: 'a' }]);
  await store.table('customers').delete();
  expect(await accounts()).toEqual([]);
});
