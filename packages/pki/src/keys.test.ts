import { generateKey, keyToPem, prepareKeys } from './keys';

test('keys made in advance are given out once each, and more follow', async () => {
  prepareKeys(3);
  const keys = await Promise.all(Array.from({ length: 4 }, generateKey));
  expect(new Set(keys.map(keyToPem)).size).toBe(4);
});
